#include "api/handles.h"

#include "base/c_locale.h"
#include "base/file.h"

#include <stdlib.h>

flx_status result_of_text(flx_context *context, flx_status status, text *contents,
                          flx_result **result) {
    *result = status == FLX_OK && !contents->failed ? calloc(1, sizeof **result) : NULL;
    if (!*result) {
        text_free(contents);
        return status == FLX_OK ? FAIL_MEMORY(&context->err) : status;
    }
    (*result)->text = *contents;
    return FLX_OK;
}

flx_status result_of(flx_context *context, flx_status status, cJSON *tree, flx_result **result) {
    text contents = {0};
    if (status == FLX_OK) {
        json_write(&contents, tree, 0);
        text_add(&contents, "\n");
    }
    cJSON_Delete(tree);
    return result_of_text(context, status, &contents, result);
}

const char *flx_result_path(const flx_result *result) {
    return text_string(&result->path);
}

const char *flx_result_text(const flx_result *result) {
    return text_string(&result->text);
}

flx_status flx_result_save(flx_context *context, const flx_result *result, const char *path) {
    if (option_or(context, O_FORCE, 0) == 0 && document_is_precious(path)) {
        return FAIL(&context->err, FLX_BAD_INPUT,
                    "%s holds the results of a run; choose another -o, "
                    "or pass --force to replace it",
                    path);
    }
    return call_end(context, NULL,
                    file_write(path, flx_result_text(result), result->text.length, &context->err));
}

flx_status flx_result_number(flx_context *context, flx_result *result, const char *path,
                             double *value) {
    if (!result->tree) {
        const c_locale locale = c_locale_enter();
        result->tree = cJSON_Parse(flx_result_text(result));
        c_locale_leave(locale);
    }
    const cJSON *item = json_find(result->tree, path);
    if (!item || !cJSON_IsNumber(item)) {
        return FAIL(&context->err, FLX_BAD_INPUT, "the result has no number at \"%.200s\"", path);
    }
    *value = item->valuedouble;
    return call_end(context, NULL, FLX_OK);
}

void flx_result_free(flx_result *result) {
    if (result) {
        cJSON_Delete(result->tree);
        text_free(&result->text);
        text_free(&result->path);
        free(result);
    }
}
