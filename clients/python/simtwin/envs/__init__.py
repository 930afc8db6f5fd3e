"""Gymnasium environments. Importing `simtwin` registers them as simtwin/Beamforming-v0 and simtwin/Network-v0."""

try:
    import gymnasium  # noqa: F401
except ImportError as error:
    raise ImportError("simtwin.envs needs Gymnasium, which the extra simtwin[gymnasium] installs") from error

from ._beamforming import BeamformingEnv
from ._network import NetworkEnv, default_reward

__all__ = ["BeamformingEnv", "NetworkEnv", "default_reward"]
