/* What differs between operating systems: first for POSIX, then for Windows. */
#include "command/system.h"

#include "command/buffer.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* Windows and macOS refuse to move 2 GiB at once. */
static unsigned piece_of(size_t length)
{
    return (unsigned)wrs_min(length, (size_t)1 << 30);
}

ptrdiff_t system_read(int file, void *to, size_t capacity)
{
    return read(file, to, piece_of(capacity));
}

#ifndef _WIN32

static char *volatile temporary;
static char *target;

void system_start(int *argc, char ***argv) /* NOLINT: Windows writes to them */
{
    (void)argc, (void)argv;
    signal(SIGXFSZ, SIG_IGN); /* so that a limit on file size is a failed write */
}

bool system_is_terminal(int file)
{
    return isatty(file);
}

int system_open_input(const char *path, uint64_t *size)
{
    int file = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY);
    struct stat status;
    if (file < 0 || fstat(file, &status) != 0)
        return -1;
    *size = S_ISREG(status.st_mode) ? (uint64_t)status.st_size : 0;
    return file;
}

ptrdiff_t system_write(int file, const void *from, size_t length)
{
    return write(file, from, piece_of(length));
}

static void remove_temporary(void)
{
    if (temporary)
        unlink(temporary);
}

static void end_by_signal(int number)
{
    if (temporary)
        unlink(temporary);
    signal(number, SIG_DFL);
    raise(number);
}

/* In the target's folder, since renaming works only within a file system. */
static int open_temporary(const struct stat *old)
{
    const char *slash = strrchr(target, '/');
    struct buffer path = {0};
    buffer_add(&path, (struct text){target, slash ? (size_t)(slash + 1 - target) : 0});
    buffer_add(&path, (struct text){".wrs-XXXXXX", sizeof ".wrs-XXXXXX"});

    static const int endings[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGPIPE};
    for (size_t j = 0; j < sizeof endings / sizeof *endings; j++)
        if (signal(endings[j], end_by_signal) == SIG_IGN)
            signal(endings[j], SIG_IGN);
    atexit(remove_temporary);
    temporary = path.bytes;
    int file = mkstemp(path.bytes);
    if (file < 0)
        return -1;
    mode_t mask = umask(0);
    umask(mask);
    /* Not every user may keep the owner, nor every file system the mode. */
    bool same_owner = !old || fchown(file, old->st_uid, old->st_gid) == 0;
    fchmod(file, old ? old->st_mode & (same_owner ? 07777 : 0777) : 0666 & ~mask);
    return file;
}

int system_open_output(const char *path)
{
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode))
        return open(path, O_WRONLY);
    if (exists && access(path, W_OK) != 0)
        return -1;
    target = exists ? realpath(path, NULL) : strdup(path);
    return target ? open_temporary(exists ? &old : NULL) : -1;
}

bool system_close_output(int file)
{
    if (!target)
        return close(file) == 0;
    if ((fsync(file) != 0 && errno != EINVAL) || close(file) != 0 || rename(temporary, target) != 0)
        return false;
    char *path = temporary;
    temporary = NULL;
    free(path);
    free(target);
    target = NULL;
    return true;
}

#else

#include <windows.h>

#include <shellapi.h>

/* The most characters in a path, with its NUL. */
#define LONGEST_PATH 32768

static wchar_t temporary[LONGEST_PATH + 32], target[LONGEST_PATH];
static volatile bool has_temporary;
static UINT console_code_page;

static HANDLE handle_of(int file)
{
    return (HANDLE)_get_osfhandle(file);
}

/* Returns false, for the failure that it passes from Windows to errno. */
static bool set_errno(void)
{
    DWORD error = GetLastError();
    errno = error == ERROR_FILE_NOT_FOUND || error == ERROR_PATH_NOT_FOUND ? ENOENT
            : error == ERROR_ACCESS_DENIED                                 ? EACCES
            : error == ERROR_SHARING_VIOLATION                             ? EBUSY
            : error == ERROR_DISK_FULL                                     ? ENOSPC
                                                                           : EINVAL;
    return false;
}

static char *narrowed(const wchar_t *text)
{
    int bytes = WideCharToMultiByte(CP_UTF8, 0, text, -1, NULL, 0, NULL, NULL);
    char *narrow = resized(NULL, (size_t)bytes, 1);
    WideCharToMultiByte(CP_UTF8, 0, text, -1, narrow, bytes, NULL, NULL);
    return narrow;
}

static bool widen(const char *path, wchar_t wide[LONGEST_PATH])
{
    return MultiByteToWideChar(CP_UTF8, 0, path, -1, wide, LONGEST_PATH) > 0 || set_errno();
}

static void clean_up(void)
{
    if (has_temporary)
        DeleteFileW(temporary);
    if (console_code_page)
        SetConsoleOutputCP(console_code_page);
}

static BOOL WINAPI clean_up_on_ctrl_c(DWORD event)
{
    (void)event;
    clean_up();
    return FALSE; /* so the program ends as usual */
}

/* The arguments that main gets have lost every character that the system's code page lacks. */
void system_start(int *argc, char ***argv)
{
    wchar_t **wide = CommandLineToArgvW(GetCommandLineW(), argc);
    require_ok(wide ? WRS_OK : WRS_ENOMEM);
    *argv = resized(NULL, (size_t)*argc + 1, sizeof **argv);
    for (int j = 0; j <= *argc; j++)
        (*argv)[j] = j < *argc ? narrowed(wide[j]) : NULL;
    LocalFree(wide);

    for (int file = STDIN_FILENO; file <= STDERR_FILENO; file++)
        _setmode(file, O_BINARY);
    atexit(clean_up);
    SetConsoleCtrlHandler(clean_up_on_ctrl_c, TRUE);
    /* In a pipeline, one program would restore the code page that another has just set. */
    DWORD mode;
    if (GetConsoleMode(handle_of(STDOUT_FILENO), &mode)) {
        console_code_page = GetConsoleOutputCP();
        SetConsoleOutputCP(CP_UTF8);
    }
}

/* isatty would take NUL for one. */
bool system_is_terminal(int file)
{
    DWORD mode;
    return GetConsoleMode(handle_of(file), &mode) &&
           SetConsoleMode(handle_of(file), mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
}

int system_open_input(const char *path, uint64_t *size)
{
    wchar_t wide[LONGEST_PATH];
    if (!widen(path, wide))
        return -1;
    int file = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : _wopen(wide, O_RDONLY | O_BINARY);
    LARGE_INTEGER bytes;
    bool regular = file >= 0 && GetFileType(handle_of(file)) == FILE_TYPE_DISK &&
                   GetFileSizeEx(handle_of(file), &bytes);
    *size = regular ? (uint64_t)bytes.QuadPart : 0;
    return file;
}

ptrdiff_t system_write(int file, const void *from, size_t length)
{
    int count = write(file, from, piece_of(length));
    if (count < 0 && errno == EINVAL && GetFileType(handle_of(file)) == FILE_TYPE_PIPE)
        errno = EPIPE;
    return count;
}

/* Beside the target. It is shared for deleting, so that it can be removed while it is open. */
static int open_temporary(void)
{
    wcscpy(temporary, target);
    wchar_t *name = temporary + wcslen(temporary);
    while (name > temporary && !wcschr(L"\\/:", name[-1]))
        name--;
    for (unsigned long number = GetCurrentProcessId();; number++) {
        swprintf(name, 32, L".wrs-%lx", number);
        HANDLE handle = CreateFileW(temporary, GENERIC_WRITE, FILE_SHARE_DELETE, NULL, CREATE_NEW,
                                    FILE_ATTRIBUTE_NORMAL, NULL);
        has_temporary = handle != INVALID_HANDLE_VALUE;
        if (has_temporary)
            return _open_osfhandle((intptr_t)handle, O_WRONLY);
        if (GetLastError() != ERROR_FILE_EXISTS) {
            set_errno();
            return -1;
        }
    }
}

int system_open_output(const char *path)
{
    if (!widen(path, target))
        return -1;
    int old = _wopen(target, O_WRONLY | O_BINARY);
    if (old < 0)
        return errno == ENOENT ? open_temporary() : -1;
    if (GetFileType(handle_of(old)) != FILE_TYPE_DISK)
        return old;
    /* Follows links, where the file system can tell. */
    DWORD length = GetFinalPathNameByHandleW(handle_of(old), temporary, LONGEST_PATH, 0);
    if (length > 0 && length < LONGEST_PATH)
        wcscpy(target, temporary);
    close(old);
    return open_temporary();
}

bool system_close_output(int file)
{
    if (!has_temporary)
        return close(file) == 0;
    if (_commit(file) != 0 || close(file) != 0)
        return false;
    /* Unlike ReplaceFileW, this cannot fail halfway and lose the old file. */
    if (!MoveFileExW(temporary, target, MOVEFILE_REPLACE_EXISTING))
        return set_errno();
    has_temporary = false;
    return true;
}

#endif
