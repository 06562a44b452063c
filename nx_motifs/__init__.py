"""Network motifs for networkx: exact censuses, z-scores, node profiles and biological filters.

The public names are those of ``__init__.pyi``. Each is imported when it is first used.
"""

import lazy_loader as _lazy_loader

__version__ = "0.4.0"
__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
