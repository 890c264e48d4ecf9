apiVersion: v2
name: myrmex
description: A solver for the Generalized TSP, with a coordinator and workers over NATS
version: 1.0.0
