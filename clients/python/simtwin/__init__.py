"""A client for Twin. The API's messages are in `simtwin.v1`."""

from importlib.util import find_spec

from . import v1
from ._arrays import channels, phases_rad, to_array, to_configuration, to_vector
from ._client import TwinClient
from ._environment import TwinEnv
from ._errors import ScenarioError, ScenarioWarning, TwinError
from ._launch import LaunchedClient, launch
from ._run import Run
from ._scenario_files import LoadedScenario, ScenarioLike
from ._subscription import SubscriptionState
from ._tables import to_dataframe

__all__ = [
    "LaunchedClient",
    "LoadedScenario",
    "Run",
    "ScenarioError",
    "ScenarioLike",
    "ScenarioWarning",
    "SubscriptionState",
    "TwinClient",
    "TwinEnv",
    "TwinError",
    "channels",
    "launch",
    "phases_rad",
    "to_array",
    "to_configuration",
    "to_dataframe",
    "to_vector",
    "v1",
]

if find_spec("gymnasium"):
    import gymnasium

    gymnasium.register("simtwin/Beamforming-v0", "simtwin.envs:BeamformingEnv", max_episode_steps=200)
    gymnasium.register("simtwin/Network-v0", "simtwin.envs:NetworkEnv", max_episode_steps=200)
