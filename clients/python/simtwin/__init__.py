"""A client for Twin. The API's messages are in `simtwin.v1`."""

from . import v1
from ._arrays import channels, phases_rad, to_array, to_configuration, to_vector
from ._client import TwinClient
from ._environment import TwinEnv
from ._errors import ScenarioError, TwinError
from ._scenario_files import LoadedScenario
from ._subscription import SubscriptionState

__all__ = [
    "LoadedScenario",
    "ScenarioError",
    "SubscriptionState",
    "TwinClient",
    "TwinEnv",
    "TwinError",
    "channels",
    "phases_rad",
    "to_array",
    "to_configuration",
    "to_vector",
    "v1",
]
