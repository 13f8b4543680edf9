"""What one fault does to whom, worked out once for all engines. Arrays in, arrays out.

A *zone* is a part of the network with no device inside it, so it fails and returns as a whole.
Zones form trees under their sources and are numbered in preorder, and load points are sorted
by zone. Everything behind a device is then one range of numbers, which keeps the effects of
all faults linear in the size of the network.
"""
