# Seeds are fixed, and a sound sampler fails one of these once in a million.
expect_counts <- function(counts, chances) {
  counts <- as.vector(counts)
  possible <- chances > 0
  testthat::expect_true(all(counts[!possible] == 0))
  expected <- sum(counts) * chances[possible] / sum(chances)
  statistic <- sum((counts[possible] - expected)^2 / expected)
  testthat::expect_lt(statistic, qchisq(1 - 1e-6, sum(possible) - 1))
}

expect_draws <- function(draws, chances) {
  testthat::expect_true(all(draws %in% seq_along(chances)))
  expect_counts(tabulate(draws, length(chances)), chances)
}

# `samples` has one in each column.
expect_inclusion <- function(samples, chances) {
  times <- ncol(samples)
  error <- tabulate(samples, length(chances)) / times - chances
  limit <- 5.5 * sqrt(chances * (1 - chances) / times)
  testthat::expect_true(all(abs(error) <= limit))
}

expect_refusal <- function(code, message) {
  testthat::expect_error(code, message, fixed = TRUE)
}

# What a new R prints for the code.
in_new_r <- function(code, env = character()) {
  script <- tempfile(fileext = ".R")
  on.exit(unlink(script))
  paths <- call(".libPaths", .libPaths())
  writeLines(c(deparse(paths), "library(libwrs)", deparse(code)), script)
  system2(file.path(R.home("bin"), "Rscript"), c("--vanilla", shQuote(script)),
    stdout = TRUE, stderr = TRUE, env = env
  )
}

methods <- c("auto", "exprank", "gumbel", "expj", "sumheap", "reject")
