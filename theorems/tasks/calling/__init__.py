"""Calling a function however its author declared it, and reading what it returns.

These files need numpy alone and know no answer: the student's process and the kit get copies.
"""
