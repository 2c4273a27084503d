"""Run from the folder above as `python3 -m unittest`. No test needs CeTA."""
