"""The public functions, one file each.

A public function turns its arguments into settings, and hands them to the `run_` function beside it.
The add-on builds the same settings and calls the same `run_` function.
"""
