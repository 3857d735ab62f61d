"""A twin of each compiled kernel, with the same name, arguments and results, written to be read and not to be fast.

Where it can, a twin takes another route to the answer. The tests hold each kernel to its twin on seeded inputs.
"""
