wrs_levels <- function(prob) {
  .Call(c_levels_new, prob)
}

wrs_draw <- function(levels, size = 1, replace = TRUE) {
  .Call(c_levels_draw, levels, size, replace)
}

# Any index of a vector, as positions. Positive ones take no time in the
# length of the table.
positions_in <- function(levels, i) {
  if (is.character(i)) {
    positions <- match(i, .Call(c_levels_names, levels), incomparables = "")
    if (anyNA(positions)) {
      refuse("The table has no item named %s.", quoted(i[is.na(positions)]))
    }
    return(positions)
  }
  if (is.numeric(i)) {
    if (is.object(i)) i <- as.double(i) # base R cannot index by integer64
    if (!any(i < 1, na.rm = TRUE)) {
      return(i)
    }
    if (!any(i < 0, na.rm = TRUE)) {
      return(i[i >= 1])
    }
  }
  if (is.factor(i)) {
    refuse("`i` must not be a factor: give its labels or its codes.")
  }
  seq_len(length(levels))[i]
}

`[.wrs_levels` <- function(x, i) {
  i <- if (missing(i)) seq_len(length(x)) else positions_in(x, i)
  weights <- .Call(c_levels_get, x, i)
  given <- .Call(c_levels_names, x)
  if (!is.null(given)) {
    names(weights) <- ifelse(i < length(given) + 1, given[i], "")
  }
  weights
}

`[<-.wrs_levels` <- function(x, i, value) {
  i <- if (missing(i)) seq_len(length(x)) else positions_in(x, i)
  .Call(c_levels_set, x, i, value)
}

length.wrs_levels <- function(x) {
  .Call(c_levels_length, x)
}

names.wrs_levels <- function(x) {
  given <- .Call(c_levels_names, x)
  if (!is.null(given)) c(given, character(length(x) - length(given)))
}

as.double.wrs_levels <- function(x, ...) {
  .Call(c_levels_get, x, seq_len(length(x)))
}

print.wrs_levels <- function(x, ...) {
  n <- length(x)
  shown <- min(n, 10)
  total <- format(.Call(c_levels_total, x))
  cat(sprintf("<wrs_levels> of length %.0f and total %s\n", n, total))
  if (shown > 0) print(x[seq_len(shown)], ...)
  if (shown < n) cat(sprintf("... and %.0f more\n", n - shown))
  invisible(x)
}
