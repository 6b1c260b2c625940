wrs_pps <- function(prob, size) {
  .Call(c_pps, prob, size)
}

wrs_pps_probs <- function(prob, size) {
  .Call(c_pps_probs, prob, size)
}

wrs_inclusion_probs <- function(prob, size) {
  .Call(c_inclusion_probs, prob, size)
}

wrs_resample <- function(prob, size = length(prob), scheme = "systematic",
                         log = FALSE) {
  .Call(c_resample, prob, size, scheme, log)
}

wrs_counts <- function(prob, size) {
  .Call(c_counts, prob, size)
}

wrs_split <- function(counts, size) {
  if (!is.null(names(size)) && is.matrix(counts) && length(size) == nrow(counts)) {
    by_name <- match(rownames(counts), names(size))
    if (setequal(by_name, seq_along(size))) size <- size[by_name]
  }
  .Call(c_split, counts, size)
}
