from ..ground.foreign import Bridge

BRIDGE = Bridge()
