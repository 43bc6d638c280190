"""A run that never finishes, so that only sources/ tells whose its table is."""

import rbnlib

study = rbnlib.Study("draft", {"out": "folder", "__file__": __file__}, quick={}, paper={})
study.table("first_try", "A table that no record lists.", {"x": [1, 2]})
