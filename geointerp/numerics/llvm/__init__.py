"""All code that writes LLVM or leans on numba's internals. You need not read it to understand a method.

numba has no type for a vector register, and its compiler cannot vectorise a kriging system of 24 samples. So a few
small operations, called instructions, write their own LLVM. Each exists twice, under one name:

    what it means, in plain Python      how it is compiled
    numerics/lanes.py                   llvm/lanes.py         eight floats as one value
    numerics/vectors.py                 llvm/vectors.py       locations as tuples
    numerics/lookup.py                  llvm/lookup.py        a function read from a table
    numerics/whitening.py               llvm/whitening.py     the inner loop of global kriging's variance

Kernels import the left column, where ``@instruction`` ties the two together. Under ``NUMBA_DISABLE_JIT=1`` they get
the plain Python itself, which a debugger can step through.

A function in the right column is a numba intrinsic. It is called with the *types* of the arguments, and returns a
signature and a function ``build``, or None to refuse those types. ``build`` is called with the arguments' LLVM
*values*, and writes the code. No instruction checks an index.

``building`` has what those functions share. ``shortcuts`` makes numba quicker to start and to call, and ``processor``
says what this machine can do.
"""
