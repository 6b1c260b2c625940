# With a collection at every allocation, each entry of the C code must give what
# it gives without, also where it fails.
library(libwrs)
invisible(compiler::enableJIT(0))

data <- data.frame(
  w = c(1L, 5L, 2L, 9L), id = c("a", "b", iconv("\u00e9", "UTF-8", "latin1"), "c"),
  g = c("\u00e9", "x", iconv("\u00e9", "UTF-8", "latin1"), NA), f = factor(4:1)
)
long <- rep(1, 1e5)
saved <- serialize(wrs_levels(c(a = 1, b = 2)), NULL)
failure <- function(code) tryCatch(code, error = conditionMessage)
calls <- expression(
  .Call(libwrs:::c_build),
  wrs_sample_int(5, 2, prob = 1:5, times = 3),
  wrs_sample_int(1e12, 2),
  wrs_sample_int(1e5, 2, prob = long),
  wrs_sample_int(4, method = "expj", times = 2),
  failure(wrs_sample_int(2, prob = c(1, NA))),
  wrs_pps(1:4, 2),
  wrs_pps_probs(c(a = 1, b = 2), 1),
  wrs_inclusion_probs(matrix(1:4, 2, dimnames = list(1:2, 3:4)), 2),
  wrs_resample(1:4, log = TRUE),
  wrs_counts(c(a = 1, b = 2), 1e10),
  wrs_split(rbind(a = 1:3, b = 4:6), 2:3),
  {
    levels <- wrs_levels(c(a = 1L, b = 2L))
    levels[c(1, 9)] <- 3L
    list(wrs_draw(levels, 5), length(levels), as.numeric(levels), names(levels))
  },
  {
    levels <- unserialize(saved)
    list(failure(levels[5] <- NA), wrs_draw(levels, 2, FALSE))
  },
  wrs_slice(data, 1, weight = "w", by = c("g", "w"), id = "id", probs = "p"),
  wrs_slice(data, function(n) n, by = "g", pps = TRUE, probs = "p"),
  wrs_slice(data, 2, id = "f", seed = "7"),
  wrs_slice(data, c(x = 3), by = "g", replace = TRUE)
)

for (call in calls) {
  set.seed(1)
  expected <- eval(call)
  set.seed(1)
  gctorture(TRUE)
  found <- eval(call)
  gctorture(FALSE)
  if (!identical(found, expected)) stop("Under gctorture: ", deparse1(call))
}
cat(length(calls), "calls are the same under gctorture\n")
