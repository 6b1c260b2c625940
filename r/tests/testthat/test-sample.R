# One sample from each call, and many from one: these take different routes.
both_ways <- function(prob, size, ...) {
  n <- length(prob)
  draw <- function(i) wrs_sample_int(n, size, prob = prob, ...)
  list(
    matrix(vapply(1:3000, draw, integer(size)), size),
    wrs_sample_int(n, size, prob = prob, ..., times = 20000)
  )
}

test_that("every method draws each sequence with its chance", {
  set.seed(1)
  chances <- outer(1:4, 1:4, function(second, first) {
    (first != second) * first / 10 * second / (10 - first)
  })
  for (method in methods) {
    for (drawn in both_ways(1:4, 2, method = method)) {
      expect_draws(4 * (drawn[1, ] - 1) + drawn[2, ], chances)
    }
    expect_draws(wrs_sample_int(5, 1, method = method, times = 5000), rep(1, 5))
  }
  for (drawn in both_ways(c(1, 0, 3), 4, replace = TRUE)) {
    expect_draws(drawn, c(1, 0, 3))
  }
})

test_that("scale does not matter", {
  set.seed(2)
  for (scale in c(2^-1074, 1e-300, 1e-5, 1e300, 5e307)) {
    for (drawn in both_ways(1:3 * scale, 2)) {
      expect_inclusion(drawn, c(5 / 12, 11 / 15, 17 / 20))
    }
  }
  for (drawn in both_ways(c(1e300, 1e-300, 2e-300), 2)) {
    expect_draws(drawn[2, ], c(0, 1, 2))
  }
})

test_that("log-weights may lie far from zero and from each other", {
  set.seed(3)
  for (method in c("auto", "gumbel")) {
    for (logs in list(c(800, 801, -Inf), c(-801, -800, -Inf))) {
      for (drawn in both_ways(logs, 1, log = TRUE, method = method)) {
        expect_draws(drawn, c(1, exp(1), 0))
      }
    }
    for (drawn in both_ways(c(0, -1e30, -1e30), 2, log = TRUE, method = method)) {
      expect_draws(drawn[2, ], c(0, 1, 1))
    }
  }
})

test_that("an item of weight zero never comes", {
  set.seed(4)
  for (drawn in both_ways(c(0, -0, 0, 1, 3, 0), 1)) {
    expect_draws(drawn, c(0, 0, 0, 1, 3, 0))
  }
  expect_setequal(wrs_sample_int(1002, 1001, prob = c(1, rep(1e-16, 1000), 0)), 1:1001)
  expect_refusal(
    wrs_sample_int(4, 3, prob = c(0, 5, 0, 2)),
    "`size` is 3, but `prob` has only 2 positive weights."
  )
  expect_refusal(wrs_sample_int(2, 1, TRUE, c(0, 0)), "no positive weight")
  expect_refusal(wrs_sample_int(1, 1, TRUE, -Inf, log = TRUE), "no finite log-")
})

test_that("uniform samples are fair in set and in order", {
  set.seed(5)
  drawn <- replicate(5000, wrs_sample_int(4, 3))
  for (drawn in list(drawn, wrs_sample_int(4, 3, times = 20000))) {
    counts <- table(colSums(drawn * c(1, 10, 100)))
    expect_length(counts, 24)
    expect_counts(counts, rep(1, 24))
  }
  expect_draws(wrs_sample_int(5, 3e5, TRUE), rep(1, 5))
  expect_identical(sort(wrs_sample_int(1e5)), 1:1e5)
})

test_that("so are long ones, which are drawn in steps", {
  set.seed(5)
  size <- 2^21 + 3
  expect_identical(tabulate(wrs_sample_int(size)), rep(1L, size))
  for (replace in c(FALSE, TRUE)) {
    drawn <- wrs_sample_int(2^41, size, replace, times = 2)
    expect_false(!replace && anyDuplicated(drawn[, 2]) > 0)
    # Where an item comes says nothing of which it is.
    part <- ceiling(drawn / 2^41 * 50)
    expect_draws(part + 50 * floor(seq_along(drawn) / (size + 1) * 8), rep(1, 800))
    expect_draws(part[-1][c(TRUE, FALSE)] + 50 * part[c(TRUE, FALSE)] - 50, rep(1, 2500))
  }
})

test_that("indices are doubles where n passes the largest integer", {
  set.seed(6)
  expect_type(wrs_sample_int(.Machine$integer.max, 2), "integer")
  expect_type(wrs_sample_int(2^31, 2), "double")
  drawn <- wrs_sample_int(3 * 2^51, 20000)
  expect_draws(ceiling(drawn / 2^51), rep(1, 3))
  expect_draws(drawn %% 2 + 1, c(1, 1))
  expect_draws(ceiling(wrs_sample(1:6e9, 3000) / 2e9), rep(1, 3))
  expect_refusal(wrs_sample_int(2^54, 1), "`n` must be a whole number")
})

test_that("weights of every numeric type give one sample", {
  draw <- function(prob) {
    set.seed(7)
    wrs_sample_int(length(prob), 100, prob = prob)
  }
  expect_identical(draw(1:3000), draw(1:3000 + 0))
  expect_identical(draw(1:3000 + 0L), draw(1:3000 + 0))
  expect_identical(draw(1:3000 > 70), draw(as.double(1:3000 > 70)))
  expect_identical(draw(as.table(1:3000)), draw(matrix(1:3000 + 0, 30)))
  skip_if_not_installed("bit64")
  expect_identical(draw(bit64::as.integer64(1:3000 * 2^40)), draw(1:3000 * 2^40))
  expect_refusal(wrs_pps(bit64::as.integer64(c(1, NA)), 1), "`prob[2]` is NA")
  expect_length(wrs_sample_int(bit64::as.integer64(7)), 7)
})

test_that("a bad weight is named wherever it lies", {
  for (bad in list(NA_real_, NaN, Inf, -1, NA_integer_, -1L)) {
    for (place in c(1, 1500, 3001)) {
      prob <- replace(rep(1L, 3001), place, bad)
      message <- sprintf("`prob[%d]` is %s, but", place, format(bad))
      for (method in methods) {
        expect_refusal(wrs_sample_int(3001, 2, FALSE, prob, method = method), message)
      }
      expect_refusal(wrs_sample_int(3001, 2, TRUE, prob, times = 3), message)
      expect_refusal(wrs_sample_int(3001, 0, prob = prob), message)
    }
  }
  expect_refusal(wrs_sample(1:2, prob = c(TRUE, NA)), "`prob[2]` is NA")
  expect_refusal(wrs_sample(1:2, prob = c(-5, Inf), log = TRUE), "`prob[2]` is Inf")
})

test_that("bad arguments are named", {
  expect_refusal(wrs_sample_int(3, probs = 1:3), "no argument `probs`")
  expect_refusal(wrs_sample(1:3, weights = stop()), "no argument `weights`")
  expect_refusal(wrs_sample(1:3, 1, time = 2), "no argument `time`")
  expect_refusal(wrs_sample(1:3, 1, FALSE, NULL, TRUE), "Too many unnamed")
  expect_refusal(wrs_sample(1:3, n = 2), "\"n\"")
  expect_refusal(wrs_sample(iris, 1, times = 2), "not data.frame")
  expect_refusal(wrs_sample_int(1:2), "`n` must be one number")
  expect_refusal(wrs_sample_int("3"), "`n` must be one number")
  expect_refusal(wrs_sample_int(3, NULL), "`size` must be one number")
  for (size in list(NA, -1, Inf, NaN)) {
    expect_refusal(wrs_sample_int(3, size), "`size` must be a whole number")
  }
  expect_refusal(wrs_sample_int(3, 2^53), "the population has only 3")
  expect_refusal(wrs_sample_int(0, 1, TRUE), "the population is empty")
  expect_refusal(wrs_sample_int(3, 2^53, TRUE), "too long for a vector")
  expect_refusal(wrs_sample_int(3, replace = NA), "`replace` must be TRUE or")
  expect_refusal(wrs_sample_int(3, prob = 1:2), "`prob` has 2 weights")
  expect_refusal(wrs_sample_int(2, prob = factor(3:4)), "not factor")
  expect_refusal(wrs_sample_int(2, prob = c("1", "2")), "not character")
  expect_refusal(wrs_sample_int(2, prob = sum), "`prob` must be numeric")
  expect_refusal(wrs_sample_int(2, times = 1.5), "`times` must be a whole")
  expect_refusal(wrs_sample_int(2, times = 2^31), "below 2^31")
  expect_refusal(wrs_sample_int(2, method = "x"), "\"sumheap\" or \"reject\".")
  expect_refusal(wrs_sample_int(2, 2, TRUE, method = "expj"), "`replace = TRUE`")
  expect_refusal(wrs_sample_int(2, log = TRUE, method = "expj"), "`log = TRUE`")
})

test_that("an empty request gives an empty result", {
  expect_identical(wrs_sample_int(0), integer())
  expect_identical(wrs_sample_int(0, prob = numeric()), integer())
  expect_identical(wrs_sample_int(2, 0, prob = c(0, 0)), integer())
  expect_identical(wrs_sample(character()), character())
  expect_null(wrs_sample(NULL))
  expect_identical(wrs_sample_int(3, 2, times = 0), matrix(0L, 2, 0))
  expect_identical(wrs_sample_int(3, 0, prob = 1:3, times = 2), matrix(0L, 0, 2))
})

test_that("wrs_sample keeps names and classes, and takes a number as it is", {
  expect_identical(wrs_sample(10, 1), 10)
  expect_identical(wrs_sample(10), 10)
  expect_length(wrs_sample(1:10, 0.75 * 10), 7)
  only_second <- c(0, 1)
  for (x in list(
    c(a = 1, b = 2), factor(c("u", "v")), list(1, "z"), Sys.Date() + 0:1
  )) {
    expect_identical(wrs_sample(x, 1, prob = only_second), x[2])
    samples <- wrs_sample(x, 1, prob = only_second, times = 3)
    expect_identical(dim(samples), c(1L, 3L))
    expect_identical(samples[3], unname(x[2]))
  }
  expect_identical(
    wrs_sample(matrix(5:8, 2), 1, prob = c(0, 0, 1, 0), times = 2),
    matrix(7L, 1, 2)
  )
})

test_that("a data.table is a list of columns, as any data frame is", {
  skip_if_not_installed("data.table")
  drawn <- wrs_sample(data.table::as.data.table(iris), 1, prob = c(0, 0, 0, 0, 1))
  expect_identical(as.list(drawn), as.list(iris[5]))
})

test_that("dates and times are no weights", {
  expect_refusal(wrs_sample(1:2, prob = .Date(1:2)), "not Date")
  expect_refusal(wrs_sample(1:2, prob = .Date(c(1, 2))), "not Date")
  expect_refusal(wrs_sample(1:2, prob = .POSIXct(c(1, 2))), "not POSIXct")
  expect_identical(wrs_sample(1:2, 1, prob = .difftime(c(0, 2), "days")), 2L)
})
