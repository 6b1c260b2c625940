# SIGINT stops each long call, and neither that nor an error leaks. For Linux.
library(libwrs)

megabytes <- function() {
  gc()
  line <- grep("^VmSize", readLines("/proc/self/status"), value = TRUE)
  as.numeric(gsub("\\D", "", line)) / 1024
}

# The signal comes after 0.3 s, and each call would take seconds. Its time on the
# CPU shows that it was cut short, however loaded the machine is.
interrupt <- function(call) {
  start <- proc.time()
  outcome <- tryCatch(
    {
      system(sprintf("(sleep 0.3; kill -INT %d)", Sys.getpid()), wait = FALSE)
      eval(call)
    },
    interrupt = function(condition) "interrupted"
  )
  seconds <- (proc.time() - start)[["user.self"]]
  if (!identical(outcome, "interrupted") || seconds > 1.2) {
    stop("Ran for ", seconds, " s: ", deparse1(call))
  }
}

# Integer weights are converted, so that the binding has memory to lose too.
n <- 1e7
weights <- n:1
data <- data.frame(w = weights, g = weights %% 1000L * 7919L)
levels <- wrs_levels(weights)
counts <- matrix(1000, 5000, 1000)
calls <- expression(
  wrs_sample_int(n, prob = weights, method = "sumheap"),
  wrs_sample_int(n, prob = weights, method = "reject"),
  wrs_sample_int(n, 1, prob = weights, method = "gumbel", times = 1000),
  wrs_sample_int(n, 1e5, prob = weights, times = 1000),
  wrs_sample_int(n, 3e8, TRUE, weights),
  wrs_sample_int(1e4, 100, times = 3e6),
  wrs_sample_int(1e12, 3e8),
  wrs_sample_int(1e12, 5e8, TRUE),
  wrs_draw(levels, 3e8),
  wrs_split(counts, 5e5),
  wrs_slice(data, Inf, by = "g", weight = "w", id = "w"),
  wrs_slice(data, 3e5, by = "g", weight = "w", replace = TRUE)
)
bad <- c(weights, NA)

for (call in calls) interrupt(call)
before <- megabytes()
for (call in calls) {
  interrupt(call)
  try(wrs_sample_int(n + 1, 5, prob = bad), silent = TRUE)
}
grown <- megabytes() - before
cat(length(calls), "calls were interrupted, and memory grew by", grown, "MB\n")
# One lost array of n doubles would be 76 MB.
stopifnot(grown < 60, length(wrs_draw(levels, 3, FALSE)) == 3)
