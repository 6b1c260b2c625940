wrs_sample_int <- function(n, size = n, replace = FALSE, prob = NULL, ...,
                           log = FALSE, times = NULL, method = "auto") {
  if (...length() > 0L) refuse_dots(...)
  .Call(c_sample_int, n, size, replace, prob, log, times, method)
}

wrs_sample <- function(x, size = length(x), replace = FALSE, prob = NULL, ...) {
  index <- wrs_sample_int(
    n = length(x), size = size, replace = replace, prob = prob, ...
  )
  if (is.null(dim(index))) {
    # Here `[` would take a data.table's rows, though length() counts its columns.
    if (is.object(x) && inherits(x, "data.table") && isNamespaceLoaded("data.table")) {
      return(x[, index, with = FALSE])
    }
    return(x[index])
  }
  if (is.null(x) || (is.list(x) && is.object(x))) {
    refuse("With `times`, `x` must be atomic or a plain list, not %s.", class(x)[1])
  }
  # A matrix as the index would be read as coordinates if `x` were one too.
  samples <- x[as.vector(index)]
  dim(samples) <- dim(index)
  samples
}
