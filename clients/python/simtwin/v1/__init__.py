"""Every message and enum value of the API. Generated: do not edit."""
from .command_pb2 import *
from .common_pb2 import *
from .frame_pb2 import *
from .hardware_pb2 import *
from .network_pb2 import *
from .optimizer_pb2 import *
from .paths_pb2 import *
from .scenario_pb2 import *
from .service_pb2 import *
from .subscription_pb2 import *
from .trace_pb2 import *
from .traffic_pb2 import *
from .twin_pb2 import *
from .user_pb2 import *
