"""Reliability of electricity distribution networks. `__init__.pyi` lists the public names."""

import lazy_loader

# Each name loads its libraries on first use, so that `outagelab --help` loads none.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
