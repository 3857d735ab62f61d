"""The loading adviser: the smallest change of axle loads or spacings with which a refused trip passes."""
