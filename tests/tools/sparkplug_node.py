"""A Sparkplug B edge node on pysparkplug's encoder, which takes one step of a session and ends.

Usage: sparkplug_node.py PORT birth-on-request|data|death
"""

import queue
import sys
import time

import paho.mqtt.client as mqtt
from pysparkplug import DataType, Metric, NCmd
from pysparkplug._protobuf import Payload

NOW = int(time.time() * 1000)
# Name, type, value at birth, changed value. The alias is the position.
METRICS = [
    ("Zone/Temp", DataType.FLOAT, 71.6, 71.06),
    ("Int8", DataType.INT8, -1, -5),
    ("Int16", DataType.INT16, -1, -30),
    ("Int32", DataType.INT32, -1, -70_000),
    ("Int64", DataType.INT64, -1, -5_000_000_000),
    ("UInt32", DataType.UINT32, 1, 4_000_000_000),
    ("Door", DataType.BOOLEAN, False, True),
]


def send(kind, seq, metrics):
    topic = f"spBv1.0/hq/{kind}/gw" + ("/vav" if kind.startswith("D") else "")
    client.publish(topic, Payload(timestamp=NOW, seq=seq, metrics=metrics).SerializeToString(), qos=1).wait_for_publish()


def session(number):
    return [Metric(NOW, "bdSeq", DataType.INT64, value=number).to_pb(include_dtype=True)]


def by_alias(alias, value, **options):
    return Metric(options.pop("at", NOW), None, METRICS[alias][1], value=value, alias=alias, **options).to_pb(False)


def birth_on_request():
    requests = queue.Queue()
    client.on_message = lambda _client, _data, message: requests.put(message.payload)
    client.subscribe("spBv1.0/hq/NCMD/gw")
    send("DDATA", 77, [by_alias(0, 1.0)])
    (request,) = NCmd.decode(requests.get(timeout=60)).metrics
    assert (request.name, request.value) == ("Node Control/Rebirth", True), request

    send("NBIRTH", 0, session(5))
    declared = [
        Metric(NOW, name, datatype, value=value, alias=alias).to_pb(include_dtype=True)
        for alias, (name, datatype, value, _) in enumerate(METRICS)
    ]
    declared[0].properties.keys.append("engUnit")
    declared[0].properties.values.add(type=DataType.STRING, string_value="°F")
    send("DBIRTH", 1, declared)


def data():
    send("DDATA", 2, [by_alias(0, 50.0, at=NOW - 600_000, is_historical=True)])
    send("DDATA", 3, [by_alias(alias, metric[3]) for alias, metric in enumerate(METRICS)])
    send("NDEATH", None, session(4))


def death():
    send("NDEATH", None, session(5))


client = mqtt.Client()
client.connect("127.0.0.1", int(sys.argv[1]))
client.loop_start()
{"birth-on-request": birth_on_request, "data": data, "death": death}[sys.argv[2]]()
client.disconnect()
