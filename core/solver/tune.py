import os
V = {k[2:]: float(v) for k, v in os.environ.items() if k.startswith("K_")}
def K(name, default):
    return V.get(name, default)
