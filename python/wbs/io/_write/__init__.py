"""Writing a source as WFDB, EDF+ or CSV, a stretch at a time.

The wfdb and edfio packages write only what is whole in memory, so headers and samples are laid out here.
"""
