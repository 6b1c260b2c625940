# Tells data.table to treat `[` here as its own, and not as a data frame's.
.datatable.aware <- TRUE # nolint: object_name_linter.

wrs_slice <- function(data, size, ..., weight = NULL, by = NULL,
                      replace = FALSE, pps = FALSE, id = NULL, seed = NULL,
                      probs = NULL) {
  if (...length() > 0L) refuse_dots(...)
  if (!is.data.frame(data)) {
    refuse("`data` must be a data frame, not %s.", class(data)[1])
  }
  spelt <- substitute(list(weight, by, id))
  withCallingHandlers(list(weight, by, id), error = function(error) {
    refuse_bare_names(spelt, data)
  })
  replace <- as_flag(replace, "replace")
  pps <- as_flag(pps, "pps")
  check_design(replace, pps, id, probs)
  check_new_column(data, probs)
  load_methods(data)
  labels <- label_columns(data, by)
  drawn <- .Call(
    c_slice, nrow(data), lapply(labels, comparable),
    size_rule(size, labels, replace), plain_column(data, weight, "weight"),
    lapply(plain_column(data, id, "id"), spelt_ids), seed, replace, pps,
    !is.null(probs)
  )
  rows <- drawn$rows
  result <- data[rows, , drop = FALSE]
  if (is.null(probs)) {
    return(result)
  }
  # Unlike `[[<-`, this leaves a data.table fit for `:=`.
  eval(call("$<-", quote(result), probs, drawn$probs))
}

# dplyr names columns bare, for which R says only that an object was not found.
refuse_bare_names <- function(code, data) {
  for (given in as.list(code)[-1]) {
    is_c <- is.call(given) && identical(given[[1]], quote(c))
    bare <- as.character(Filter(is.name, if (is_c) as.list(given)[-1] else list(given)))
    bare <- intersect(bare, names(data))
    if (length(bare) > 0) {
      refuse("Columns are named by strings: write %s, in quotes.", quoted(bare))
    }
  }
}

check_design <- function(replace, pps, id, probs) {
  given <- c(pps = pps, id = !is.null(id), probs = !is.null(probs))
  if (replace && any(given)) {
    refuse("`%s` can't be used with `replace = TRUE`.", names(which(given))[1])
  }
  if (pps && given[["id"]]) {
    refuse("`id` can't be used with `pps = TRUE`.")
  }
}

check_new_column <- function(data, probs) {
  if (is.null(probs)) {
    return()
  }
  if (!is_string(probs)) {
    refuse("`probs` must be the name of a new column, as a string.")
  }
  if (probs %in% names(data)) {
    refuse("`probs` is %s, but `data` has such a column.", quoted(probs))
  }
}

# A frame from readRDS() may be here without its package. The method for plain
# data frames would then keep its groups or its key, which no longer hold.
load_methods <- function(data) {
  owners <- c(
    grouped_df = "dplyr", rowwise_df = "dplyr", tbl_df = "tibble",
    data.table = "data.table"
  )
  for (package in owners[names(owners) %in% class(data)]) {
    requireNamespace(package, quietly = TRUE)
  }
}
