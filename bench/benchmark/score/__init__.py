"""Scores homap's JSON results from each problem's definition, raising if a rule is broken."""
