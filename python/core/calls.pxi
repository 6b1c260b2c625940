# What surrounds every call: the arrays' memory, the objects' locks, the GIL and Ctrl-C.

cimport cython

cdef extern from "Python.h":
    enum: PyBUF_ND, PyBUF_STRIDES, PyBUF_WRITABLE, PY_LOCK_ACQUIRED
    int PyObject_GetBuffer(object, Py_buffer *, int) except -1
    void PyBuffer_Release(Py_buffer *)
    int PyErr_CheckSignals() except -1
    long long PyLong_AsLongLongAndOverflow(object, int *)

cdef extern from "Python.h" nogil:
    void *PyEval_SaveThread()
    void PyEval_RestoreThread(void *)
    int run_signal_handlers "PyErr_CheckSignals"()  # leaves their exception pending
    void *PyThread_allocate_lock()
    void PyThread_free_lock(void *)
    int PyThread_acquire_lock_timed(void *, long long, int)
    void PyThread_release_lock(void *)
    unsigned long PyThread_get_thread_ident()

cdef extern from "time.h" nogil:
    enum: CLOCK_MONOTONIC
    struct timespec:
        long long tv_sec
        long tv_nsec
    int clock_gettime(int, timespec *)

cdef extern from "pthread.h" nogil:
    """
    #ifdef _WIN32
    #undef pthread_atfork
    #define pthread_atfork(before, in_parent, in_child) ((void)(in_child), 0)
    #endif
    """
    int pthread_atfork(void (*)() noexcept nogil, void (*)() noexcept nogil,
                       void (*)() noexcept nogil)

# Work is counted in items read or written.
cdef enum:
    WORTH_THE_GIL = 1 << 14  # below this, getting the GIL back may cost more than the call
    WORTH_WATCHING = 1 << 20  # below this, a call ends before anyone could miss Ctrl-C
    WORK_OF_A_VARIATE = 16  # a hypergeometric one
    MICROSECONDS_BETWEEN_LOOKS = 50000
    OBJECTS_BETWEEN_PAUSES = 1 << 16


@cython.final
@cython.internal
cdef class View:
    """Keeps an array's memory in place. For None, data is NULL."""
    cdef Py_buffer buffer
    cdef void *data
    cdef size_t n
    cdef bint narrow  # floats or int32

    def __dealloc__(self):
        PyBuffer_Release(&self.buffer)


cdef View view(array, int flags):
    cdef View result = View.__new__(View)
    if array is not None:
        PyObject_GetBuffer(array, &result.buffer, flags)
        result.data = result.buffer.buf
        result.narrow = result.buffer.itemsize == 4
        result.n = <size_t>result.buffer.len >> (2 if result.narrow else 3)
    return result


# PyBUF_ND asks for contiguous memory, as PyBUF_SIMPLE does, but also makes itemsize valid.
cdef inline View reading(array):
    return view(array, PyBUF_ND)


cdef inline View writing(array):
    return view(array, PyBUF_ND | PyBUF_WRITABLE)


cdef inline size_t row_stride(View matrix) noexcept:
    if matrix.buffer.shape[0] <= 1:
        return matrix.buffer.shape[1]
    return matrix.buffer.strides[0] // matrix.buffer.itemsize


cdef unsigned long forks = 0  # between the import and this process


cdef void count_fork() noexcept nogil:
    global forks
    forks += 1


if pthread_atfork(NULL, NULL, count_fork) != 0:
    raise MemoryError


@cython.internal
cdef class Lock:
    """Gives an object to one thread at a time."""
    cdef void *lock
    cdef unsigned long owner
    cdef unsigned long forks_seen

    def __cinit__(self):
        self.forks_seen = forks
        self.lock = PyThread_allocate_lock()
        if not self.lock:
            raise MemoryError

    def __dealloc__(self):
        if self.lock:
            PyThread_free_lock(self.lock)

    @cython.final
    cdef int enter_process(self) except -1:
        """No thread of this process takes the lock before this, so one that has it is gone."""
        with cython.critical_section(self):
            if self.forks_seen != forks:
                if PyThread_acquire_lock_timed(self.lock, 0, False) != PY_LOCK_ACQUIRED:
                    raise RuntimeError("another thread was using this object when the process forked")
                PyThread_release_lock(self.lock)
                self.forks_seen = forks
        return 0

    @cython.final
    cdef int acquire(self) except -1:
        if self.forks_seen != forks:
            self.enter_process()
        cdef unsigned long thread = PyThread_get_thread_ident()
        cdef int outcome = PyThread_acquire_lock_timed(self.lock, 0, False)
        while outcome != PY_LOCK_ACQUIRED:
            if self.owner == thread:
                raise RuntimeError("a signal handler used an object of the call that it interrupted")
            PyErr_CheckSignals()
            with nogil:
                outcome = PyThread_acquire_lock_timed(self.lock, MICROSECONDS_BETWEEN_LOOKS, True)
        self.owner = thread
        return 0

    @cython.final
    cdef void release(self) noexcept:
        self.owner = 0
        PyThread_release_lock(self.lock)


# From begin to end, the GIL may be released: only C may run there.
cdef struct Call:
    void *first  # the Locks held, or None
    void *second
    void *thread  # what gets the GIL back, or NULL if it is held
    int64_t next_look
    bint interrupted
    wrs_options options


cdef int begin(Call *call, double work, Lock first=None, Lock second=None) except -1:
    """A generator is always the last lock to be taken."""
    call.options = wrs_options(sizeof(wrs_options), 0, 1, NULL, call)
    # Only the main thread runs signal handlers.
    if work >= WORTH_WATCHING and threading.main_thread().ident == PyThread_get_thread_ident():
        call.options.progress = look_for_signals
        call.next_look = microseconds() + MICROSECONDS_BETWEEN_LOOKS
    call.interrupted = False
    call.first, call.second = <void *>first, <void *>second
    if first is not None:
        first.acquire()
    if second is not None:
        try:
            second.acquire()
        except BaseException:
            if first is not None:
                first.release()
            raise
    call.thread = PyEval_SaveThread() if work >= WORTH_THE_GIL else NULL
    return 0


cdef bint end(Call *call, wrs_status status) except -1:
    """Whether the library accepted its input."""
    if call.thread:
        PyEval_RestoreThread(call.thread)
    if call.second != <void *>None:
        (<Lock>call.second).release()
    if call.first != <void *>None:
        (<Lock>call.first).release()
    # A handler's exception is pending, even if the library finished or failed meanwhile.
    return -1 if call.interrupted else accepted(status)


cdef bint accepted(wrs_status status) except -1:
    if status == WRS_ENOMEM:
        raise MemoryError("there is not enough memory for so many items")
    if status == WRS_ESYSTEM:
        raise OSError("the operating system gave no entropy")
    return status == WRS_OK


cdef int64_t microseconds() noexcept nogil:
    cdef timespec now
    clock_gettime(CLOCK_MONOTONIC, &now)
    return <int64_t>now.tv_sec * 1000000 + now.tv_nsec // 1000


cdef int look_for_signals(void *user, double done) noexcept nogil:
    cdef Call *call = <Call *>user
    if not call.interrupted and microseconds() >= call.next_look:
        PyEval_RestoreThread(call.thread)
        call.interrupted = run_signal_handlers() != 0
        call.thread = PyEval_SaveThread()
        call.next_look = microseconds() + MICROSECONDS_BETWEEN_LOOKS
    return call.interrupted


cdef inline int pause_at(uint64_t done) except -1:
    """A compiled loop over Python's objects gives other threads and signal handlers no turn."""
    if done % OBJECTS_BETWEEN_PAUSES == 0:
        PyEval_RestoreThread(PyEval_SaveThread())
        PyErr_CheckSignals()
    return 0
