"""The command line, with a shell script in CeTA's place."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from to_cpf2.certificate import convert

from .notation import FROZEN

LAUNCHER = Path(__file__).resolve().parents[1] / "cpf2"
FIRST_ORDER = FROZEN / "1/division.trs.pairs.xml"
HIGHER_ORDER = FROZEN / "1/sieve.ari.pairs.xml"


def cpf2(*arguments: str | Path) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, str(LAUNCHER), *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


class Command(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def ceta(self, script: str) -> Path:
        program = self.folder / "a ceta"
        program.write_text(f"#!/bin/sh\n{script}\n", encoding="utf-8")
        program.chmod(0o755)
        return program

    def test_it_prints_the_conversion(self) -> None:
        run = cpf2(FIRST_ORDER)
        self.assertEqual((run.returncode, run.stderr), (0, ""))
        self.assertEqual(run.stdout, convert(FIRST_ORDER.read_bytes()))

    def test_bad_input_gets_one_line_and_exit_2(self) -> None:
        for path in (HIGHER_ORDER, FROZEN / "1/division.trs", self.folder / "none", self.folder):
            with self.subTest(path.name):
                run = cpf2(path)
                self.assertEqual((run.returncode, run.stdout), (2, ""))
                self.assertTrue(run.stderr.startswith(f"cpf2: {path}: "), run.stderr)
                self.assertEqual(run.stderr.count("\n"), 1)

    def test_ceta_gets_the_conversion_in_a_file_that_is_then_removed(self) -> None:
        run = cpf2("--ceta", self.ceta('cat "$1"; printf %s "$1" >&2'), FIRST_ORDER)
        self.assertEqual((run.returncode, run.stdout), (0, convert(FIRST_ORDER.read_bytes())))
        self.assertTrue(run.stderr.endswith(".xml"))
        self.assertFalse(Path(run.stderr).exists())

    def test_a_rejection_is_passed_on(self) -> None:
        run = cpf2("--ceta", self.ceta("echo REJECTED; echo why >&2; exit 1"), FIRST_ORDER)
        self.assertEqual((run.returncode, run.stdout, run.stderr), (1, "REJECTED\n", "why\n"))

    def test_a_crash_is_reported_as_by_a_shell(self) -> None:
        self.assertEqual(cpf2("--ceta", self.ceta("kill -9 $$"), FIRST_ORDER).returncode, 137)

    def test_what_cannot_be_converted_is_unsupported_and_never_reaches_ceta(self) -> None:
        run = cpf2("--ceta", self.ceta("echo CERTIFIED"), HIGHER_ORDER)
        self.assertEqual((run.returncode, run.stdout), (2, "UNSUPPORTED\n"))

    def test_a_missing_ceta_gives_no_verdict(self) -> None:
        run = cpf2("--ceta", self.folder / "none", FIRST_ORDER)
        self.assertEqual((run.returncode, run.stdout), (2, ""))
        self.assertIn(str(self.folder / "none"), run.stderr)
