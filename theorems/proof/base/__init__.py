"""Trusted: the definitions and school facts that proofs start from. Nothing else is taken as true.

A function here is a schema: one fact for each formula it is given.
"""
