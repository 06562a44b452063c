"""Build the manual as a site: ``sphinx-build -W docs build/manual``."""

import nx_motifs

project = "nx-motifs"
release = nx_motifs.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
html_show_copyright = False
myst_heading_anchors = 4
default_role = "py:obj"
autodoc_typehints = "none"
_FOREIGN_BASES = "BaseEstimator,TransformerMixin,_SetOutputMixin,_MetadataRequester,Mapping,object"
autodoc_default_options = {"inherited-members": _FOREIGN_BASES}
napoleon_custom_sections = ["Backends"]  # which networkx adds to what it dispatches
napoleon_use_ivar = True
