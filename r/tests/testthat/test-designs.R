test_that("the two meanings of weighted have their own chances", {
  set.seed(1)
  successive <- c(0.23452381, 0.44126984, 0.60833333, 0.71587302)
  expect_equal(wrs_inclusion_probs(1:4, 2), successive, tolerance = 1e-7)
  expect_equal(wrs_pps_probs(1:4, 2), 1:4 / 5)
  for (scale in c(2^-1074, 1, 4e307)) {
    expect_inclusion(replicate(5000, wrs_pps(1:4 * scale, 2)), 1:4 / 5)
  }
  expect_equal(
    wrs_pps_probs(c(50, 30, 10, 5, 3, 2), 3), c(1, 1, 0.5, 0.25, 0.15, 0.1)
  )
  expect_equal(
    wrs_inclusion_probs(c(1e300, 1e-300, 2e-300, 0), 2), c(1, 1 / 3, 2 / 3, 0)
  )
  expect_named(wrs_pps_probs(c(a = 1, b = 2), 1), c("a", "b"))
})

test_that("pps chances are those of the sampling package", {
  skip_if_not_installed("sampling")
  data(swissmunicipalities, package = "sampling", envir = environment())
  people <- swissmunicipalities$POPTOT
  expect_equal(
    wrs_pps_probs(people, 400), sampling::inclusionprobabilities(people, 400)
  )
})

test_that("each scheme of resampling keeps the means, and its own bounds", {
  set.seed(2)
  means <- c(0.4, 1.2, 0, 0.9, 1.5)
  counts <- function(scheme, prob = means, log = FALSE) {
    replicate(3000, tabulate(wrs_resample(prob, 4, scheme, log), 5))
  }
  drawn <- list(
    counts("systematic"), counts("stratified"), counts("residual"),
    counts("systematic", log(means) - 5000, log = TRUE)
  )
  for (scheme in drawn) expect_counts(rowSums(scheme), means)
  expect_true(all(abs(drawn[[1]] - means) < 1))
  expect_true(any(drawn[[2]][2, ] == 0))
  expect_true(all(drawn[[3]] >= floor(means)) && any(drawn[[3]][1, ] == 2))
  expect_identical(wrs_resample(rep(0.1, 7)), 1:7)
  expect_identical(wrs_resample(numeric(), log = TRUE), integer())
  expect_refusal(wrs_resample(1, scheme = "even"), "`scheme` must be")
  expect_refusal(wrs_resample(c(0, NaN), log = TRUE), "`prob[2]` is NaN")
  expect_refusal(wrs_resample(-Inf, log = TRUE), "no finite log-weight")
})

test_that("counts are multinomial, for any number of draws", {
  set.seed(3)
  expect_counts(wrs_counts(c(1, 0, 2, 7), 1e5), c(1, 0, 2, 7))
  expect_identical(wrs_counts(c(1, 0, 1e-18, 0), 100), c(100L, 0L, 0L, 0L))
  many <- wrs_counts(c(a = 1e308, b = 1.5e308), 2^53)
  expect_identical(sum(many), 2^53)
  expect_equal(many, c(a = 0.4, b = 0.6) * 2^53, tolerance = 1e-6)
  expect_refusal(wrs_counts(0, 1), "`prob` has no positive weight")
})

test_that("splits are hypergeometric, row by row", {
  set.seed(4)
  rows <- matrix(c(5, 0, 7), 5000, 3, TRUE, list(NULL, c("a", "b", "c")))
  thinned <- wrs_split(rows, 4)
  expect_identical(dimnames(thinned), dimnames(rows))
  expect_true(all(rowSums(thinned) == 4 & thinned[, "b"] == 0))
  expect_draws(thinned[, "a"] + 1, dhyper(0:4, 5, 7, 4))
  expect_identical(wrs_split(rbind(1:3, 4:6), c(6, 0)), rbind(1:3, 0L))
  expect_identical(wrs_split(c(a = 2^40, b = 3), 2^40 + 3), c(a = 2^40, b = 3))
  expect_named(wrs_split(table(c("u", "v", "v")), 2), c("u", "v"))
  expect_identical(wrs_split(matrix(0, 0, 2), 1), matrix(0L, 0, 2))

  expect_refusal(wrs_split(c(1, 2.5), 1), "`counts[2]` must be a whole number")
  expect_refusal(wrs_split(rbind(1:2, c(NA, 1)), 1), "`counts[2, 1]` must be")
  expect_refusal(wrs_split(rbind(5:6, 1:2), 4), "`counts[2, ]` adds up to only 3")
  expect_refusal(wrs_split(rbind(5:6, 1:2), c(1, -1)), "`size[2]` must be")
  expect_refusal(wrs_split(rbind(5:6, 1:2), 1:3), "or one for each row")
  expect_refusal(wrs_split(rep(2^53, 2048), 1), "adds up to 2^64 or more")
  expect_refusal(wrs_split(array(1, c(1, 1, 1)), 1), "a vector or a matrix")
  expect_refusal(wrs_split(data.frame(a = 1), 1), "not data.frame")
})

test_that("all designs refuse alike", {
  distinct <- list(wrs_pps, wrs_pps_probs, wrs_inclusion_probs)
  for (design in c(distinct, wrs_resample, wrs_counts)) {
    expect_refusal(design(c(1, 2, NA), 1), "`prob[3]` is NA")
    expect_refusal(design(1:3, 2 - 2^-52), "not 1.9999999999999998.")
    expect_length(design(numeric(), 0), 0)
  }
  for (design in distinct) {
    expect_refusal(design(c(0, 5, 0, 2), 3), "only 2 positive weights")
    expect_refusal(design(c(0, 5, 0, 2), 2^53), "only 2 positive weights")
  }
})

test_that("sizes that are named after the rows go to those rows", {
  counts <- rbind(a = c(5, 5), b = c(5, 5), c = c(5, 5))
  totals <- function(size) rowSums(wrs_split(counts, size))
  expect_identical(totals(c(b = 2, c = 3, a = 1)), c(a = 1, b = 2, c = 3))
  expect_identical(totals(c(x = 2, y = 3, z = 1)), c(a = 2, b = 3, c = 1))
})
