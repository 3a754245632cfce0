"""Prints the velocities on a ROS 2 topic as Cyclone DDS receives them: `ros_subscriber.py TOPIC TYPE DOMAIN`.

Each message's bytes are decoded by `rosbags`, from ROS's own definition of the type.
"""

import json
import sys
import time
from dataclasses import dataclass
from types import SimpleNamespace

from cyclonedds.core import Policy, Qos
from cyclonedds.domain import DomainParticipant
from cyclonedds.idl import IdlStruct, types
from cyclonedds.sub import DataReader
from cyclonedds.topic import Topic
from rosbags.typesys import Stores, get_typestore

topic, kind, domain = sys.argv[1:]
ROS = get_typestore(Stores.ROS2_JAZZY)


@dataclass
class Twist(IdlStruct, typename="geometry_msgs::msg::dds_::Twist_"):
    speeds: types.array[types.float64, 6]


@dataclass
class TwistStamped(IdlStruct, typename="geometry_msgs::msg::dds_::TwistStamped_"):
    sec: types.int32
    nanosec: types.uint32
    frame_id: str
    speeds: types.array[types.float64, 6]


def deserialize(data, **_):
    return SimpleNamespace(message=ROS.deserialize_cdr(bytes(data), f"geometry_msgs/msg/{kind}"))


globals()[kind].deserialize = deserialize
participant = DomainParticipant(int(domain))
# What a ROS subscription asks for by default.
qos = Qos(Policy.Reliability.Reliable(10**8), Policy.History.KeepLast(10))
reader = DataReader(participant, Topic(participant, f"rt{topic}", globals()[kind]), qos)
for sample in reader.take_iter():
    if message := getattr(sample, "message", None):
        twist, header = getattr(message, "twist", message), getattr(message, "header", None)
        row = {"at": time.monotonic(), "speeds": [twist.linear.x, twist.angular.z]}
        row["others"] = [twist.linear.y, twist.linear.z, twist.angular.x, twist.angular.y]
        if header:
            row |= {"frame": header.frame_id, "age": time.time() - header.stamp.sec - header.stamp.nanosec / 1e9}
        print(json.dumps(row), flush=True)
