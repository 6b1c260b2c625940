refuse <- function(...) {
  stop(sprintf(...), call. = FALSE)
}

# The dots only make the arguments after them be spelt out. What falls into
# them is never evaluated.
refuse_dots <- function(...) {
  given <- names(substitute(list(...)))[-1]
  given <- given[nzchar(given)]
  if (length(given) > 0) {
    refuse("There is no argument `%s`.", given[1])
  }
  refuse("Too many unnamed arguments: those after `...` must be named.")
}

as_flag <- function(x, name) {
  if (!(is.logical(x) || is.numeric(x)) || length(x) != 1 || is.na(x)) {
    refuse("`%s` must be TRUE or FALSE.", name)
  }
  as.logical(x)
}

is_string <- function(x) {
  is.character(x) && length(x) == 1 && !is.na(x) && nzchar(x)
}

quoted <- function(x, most = 10) {
  shown <- encodeString(x[seq_len(min(most, length(x)))], quote = "\"")
  toString(c(shown, if (length(x) > most) "..."))
}
