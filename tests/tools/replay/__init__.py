"""A validator of violation witnesses, which shares no code with farreach.

It finds each waypoint with libclang, puts a probe there, builds the program with gcc, and runs it
on the inputs that the witness states, while `monitor.c` matches the run against the segments.
"""
