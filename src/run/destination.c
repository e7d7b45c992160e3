#include "run/run.h"

#include "base/file.h"
#include "formats/problem_file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static bool holds_anything(const char *path) {
    struct stat about;
    return stat(path, &about) == 0 && about.st_size > 0;
}

static void name_files(destination *to) {
    format_text(to->checkpoint, sizeof to->checkpoint, "%s.checkpoint", to->result);
    format_text(to->partial, sizeof to->partial, "%s.partial", to->result);
    format_text(to->lock, sizeof to->lock, "%s.lock", to->result);
}

static bool is_taken(const destination *to) {
    return holds_anything(to->result) || holds_anything(to->checkpoint);
}

/* The problem's name, else its file's, cut down to what is safe in a path and in a command. */
static void safe_stem(const problem *p, const char *source, char *stem, size_t size) {
    const char *slash = source ? strrchr(source, '/') : NULL;
    const char *from = p->name ? p->name : (slash ? slash + 1 : source);
    size_t length = 0;
    for (; from && *from && (p->name || *from != '.') && length + 1 < size; from++) {
        const bool plain =
            strchr("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_", *from);
        if (plain || (length > 0 && stem[length - 1] != '-')) {
            stem[length++] = (char)(plain ? *from : '-');
        }
    }
    length -= length > 0 && stem[length - 1] == '-';
    stem[length] = '\0';
    if (length == 0) {
        format_text(stem, size, "problem");
    }
}

static void name_numbered(destination *to, const problem *p, const run_settings *settings,
                          bool sweep, int number) {
    char stem[64];
    char shard[40] = "";
    char serial[16] = "";
    safe_stem(p, settings->source, stem, sizeof stem);
    if (settings->shards > 1) {
        format_text(shard, sizeof shard, "-%d-of-%d", settings->shard, settings->shards);
    }
    if (number > 1) {
        format_text(serial, sizeof serial, "-%d", number);
    }
    const bool slashed = settings->output[strlen(settings->output) - 1] == '/';
    format_text(to->result, sizeof to->result, "%s%s%s-%s%s%s.json", settings->output,
                slashed ? "" : "/", stem, sweep ? "sweep" : "front", shard, serial);
    name_files(to);
}

static flx_status load_checkpoint(destination *to, const problem *p, bool sweep, run_record *saved,
                                  error *err) {
    document_close(&to->saved);
    TRY(document_open(to->checkpoint, &to->saved, err));
    return checkpoint_match(&to->saved, p, &to->record, sweep, saved, err);
}

/* In a folder, a new run takes the next free number. A resumed one takes the last run of this
 * problem, or failing that the last of any, to be refused. */
static void choose_name(destination *to, const problem *p, const run_settings *settings,
                        bool sweep) {
    int number = 0;
    int matching = 0;
    do {
        name_numbered(to, p, settings, sweep, ++number);
        run_record saved;
        error ignored;
        matching = settings->resume && load_checkpoint(to, p, sweep, &saved, &ignored) == FLX_OK
                       ? number
                       : matching;
    } while (is_taken(to) || (!settings->resume && access(to->lock, F_OK) == 0));
    if (settings->resume && number > 1) {
        name_numbered(to, p, settings, sweep, matching ? matching : number - 1);
    }
    document_close(&to->saved);
}

static flx_status take_lock(destination *to, error *err) {
    TRY(file_make_parents(to->result, err));
    const int descriptor = open(to->lock, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (descriptor < 0) {
        return FAIL(err, FLX_SYSTEM_ERROR, "cannot write %s: %s", to->result, strerror(errno));
    }
    if (flock(descriptor, LOCK_EX | LOCK_NB) != 0 &&
        errno == EWOULDBLOCK) { /* some file systems have no locks */
        close(descriptor);
        return FAIL(err, FLX_BAD_INPUT,
                    "another run is writing %s; wait for it, or choose another -o", to->result);
    }
    to->lock_descriptor = descriptor;
    return FLX_OK;
}

flx_status destination_refuse(const destination *to, flx_status status, error *err) {
    if (status == FLX_BAD_INPUT) {
        error_prefix(err, "cannot resume from %s: ", to->checkpoint);
        error_append(err, "; choose another -o, or start afresh with --force and no --resume");
        err->key = NULL;
    }
    return status;
}

static flx_status claim(destination *to, const problem *p, const run_settings *settings, bool sweep,
                        error *err) {
    if (settings->resume && holds_anything(to->checkpoint)) {
        run_record saved;
        TRY(destination_refuse(to, load_checkpoint(to, p, sweep, &saved, err), err));
        to->record = saved;
        return FLX_OK;
    }
    if (is_taken(to) && !settings->force) {
        return FAIL(err, FLX_BAD_INPUT,
                    "%s exists already%s; choose another -o, %sor pass --force to replace it",
                    holds_anything(to->result) ? to->result : to->checkpoint,
                    settings->resume ? ", with no checkpoint beside it" : "",
                    holds_anything(to->checkpoint) ? "pass --resume to go on with it, " : "");
    }
    unlink(to->checkpoint);
    return FLX_OK;
}

flx_status destination_open(destination *to, const problem *p, const run_settings *settings,
                            bool sweep, error *err) {
    *to = (destination){.in_memory = !settings->output,
                        .lock_descriptor = -1,
                        .record = {.seed = settings->seed,
                                   .samples = settings->samples,
                                   .shard = settings->shard,
                                   .shards = settings->shards}};
    if (to->in_memory) {
        return FLX_OK;
    }
    const size_t length = strlen(settings->output);
    if (length == 0 || length > PATH_MAX - 200) {
        return FAIL(err, FLX_BAD_INPUT, "the output path is empty or too long");
    }
    struct stat about;
    const bool exists = stat(settings->output, &about) == 0;
    if (settings->output[length - 1] == '/' || (exists && S_ISDIR(about.st_mode))) {
        choose_name(to, p, settings, sweep);
    } else {
        format_text(to->result, sizeof to->result, "%s", settings->output);
        name_files(to);
        to->device = exists && !S_ISREG(about.st_mode);
    }
    if (to->device) {
        return FLX_OK;
    }
    TRY(take_lock(to, err));
    return claim(to, p, settings, sweep, err);
}

void destination_close(destination *to) {
    document_close(&to->saved);
    if (to->lock_descriptor >= 0) {
        unlink(to->lock);
        close(to->lock_descriptor);
    }
    to->lock_descriptor = -1;
}

flx_status destination_save(const destination *to, const problem *p, const search *s, double bytes,
                            error *err) {
    if (to->in_memory || to->device) {
        return FLX_OK;
    }
    text contents = {0};
    checkpoint_write(&contents, p, &to->record, s, bytes);
    const flx_status status = contents.failed
                                  ? FAIL_MEMORY(err)
                                  : file_write(to->checkpoint, contents.data, contents.length, err);
    text_free(&contents);
    return status;
}

void run_summarize(const problem *p, const destination *to, run_outcome *out) {
    if (to->in_memory) {
        return;
    }
    json_builder b = json_begin("sweep");
    problem_to_json(&b, json_put_object(&b, b.root, "problem"), p);
    run_put(&b, b.root, &to->record);
    out->document.failed |= b.failed;
    if (!b.failed) {
        json_write(&out->document, b.root, 0);
        text_add(&out->document, "\n");
    }
    cJSON_Delete(b.root);
    text_add(&out->path, to->result);
}

flx_status run_stopped(const destination *to, error *err) {
    return FAIL(err, FLX_CANCELLED, "stopped after %.0f designs%s", to->record.evaluations,
                to->in_memory || to->device ? "" : ", and saved; --resume goes on from there");
}
