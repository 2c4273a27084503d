//! `--prover`, with real child processes.
