"""The sequential engine: a history of faults in continuous time, with true overlaps.

A block draws its faults (`arrivals`), lists whom each one darkens (`outages`), adds what
overlapping faults do together (`clusters`), joins the outages of customers who are dark already
(`merging`), and sums them (`tally`).
Most faults meet no other (`company`), and take a short cut (`lone`).
"""
