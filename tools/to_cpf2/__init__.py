"""Converts first-order certificates from CPF 3 to the CPF 2 that CeTA 2.42 reads.

`certificate.convert` names the stages. Nothing here checks a proof: a wrong one stays wrong.
Terms and proofs may be thousands deep, so nothing here recurses over them.
"""
