"""The command line."""

import argparse
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

from .certificate import convert
from .tree import Unconvertible

_FAILURE = 2
# A shell reports death by signal N as this plus N.
_SIGNALLED = 128


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="cpf2", description="Prints a first-order CPF 3 certificate as CPF 2, for CeTA 2."
    )
    parser.add_argument(
        "--ceta",
        metavar="PROGRAM",
        help="run this CeTA on the result instead, and pass on its output and exit code",
    )
    parser.add_argument("certificate", metavar="CERT.xml", type=Path)
    return parser


def _run_ceta(program: str, certificate: str) -> int:
    # As an exception, the signal ends CeTA and removes the file.
    signal.signal(signal.SIGTERM, lambda number, _frame: sys.exit(_SIGNALLED + number))
    with tempfile.NamedTemporaryFile("w", encoding="ascii", prefix="cpf2-", suffix=".xml") as file:
        file.write(certificate)
        file.flush()
        code = subprocess.run([program, file.name], check=False).returncode
    return code if code >= 0 else _SIGNALLED - code


def _print(certificate: str) -> None:
    # On a stream of its own, so that a failed write is not tried again at exit.
    with open(sys.stdout.fileno(), "w", encoding="ascii", closefd=False) as output:
        output.write(certificate)


def main() -> int:
    arguments = _parser().parse_args()
    try:
        certificate = convert(arguments.certificate.read_bytes())
        if arguments.ceta is not None:
            return _run_ceta(arguments.ceta, certificate)
        _print(certificate)
    except Unconvertible as error:
        if arguments.ceta is not None:
            # CeTA's own verdict on a file that it cannot read.
            print("UNSUPPORTED", flush=True)
        print(f"cpf2: {arguments.certificate}: {error}", file=sys.stderr)
        return _FAILURE
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(f"cpf2: {place}{error.strerror}", file=sys.stderr)
        return _FAILURE
    except KeyboardInterrupt:
        return _SIGNALLED + signal.SIGINT
    return 0
