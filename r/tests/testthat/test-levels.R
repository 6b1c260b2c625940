test_that("draws follow the weights as they change", {
  set.seed(1)
  levels <- wrs_levels(c(1, 2, 0))
  expect_draws(wrs_draw(levels, 1e5), c(1, 2, 0))
  levels[3] <- 1e17
  expect_identical(wrs_draw(levels), 3L)
  levels[3] <- 0
  expect_output(print(levels), "of length 3 and total 3\n")
  levels[c(1, 5)] <- c(0, 6)
  expect_identical(as.numeric(levels), c(0, 2, 0, 0, 6))
  expect_draws(replicate(3000, wrs_draw(levels)), c(0, 2, 0, 0, 6))
  expect_setequal(wrs_draw(levels, 2, replace = FALSE), c(2, 5))
  expect_refusal(wrs_draw(levels, 3, FALSE), "`levels` has only 2 positive")
  levels[] <- 0
  expect_refusal(wrs_draw(levels), "`levels` has no positive weight")
  expect_identical(wrs_draw(wrs_levels(numeric()), 0), integer())
})

test_that("a table agrees with a plain vector after many updates", {
  set.seed(2)
  plain <- numeric()
  levels <- wrs_levels(plain)
  for (turn in 1:300) {
    items <- sample.int(turn, 50, TRUE)
    plain[items] <- levels[items] <- 2^sample(-900:900, 50)
  }
  plain[is.na(plain)] <- 0
  expect_identical(levels[], plain)
  plain[plain > 4] <- levels[plain > 4] <- 1e6
  expect_draws(wrs_draw(levels, 1e4), plain * (plain > 4))
})

test_that("a long sample without replacement has the same distribution", {
  set.seed(4)
  levels <- wrs_levels(rep(c(1, 5, 3), 1e5))
  levels[c(FALSE, TRUE, FALSE)] <- 0
  drawn <- wrs_draw(levels, 2e5, replace = FALSE)
  expect_identical(sort(drawn), which(levels[] > 0))
  expect_draws((drawn[1:2000] - 1) %% 3 + 1, c(1, 0, 3))
  expect_refusal(wrs_draw(levels, 2e5 + 1, FALSE), "only 200000 positive")
})

test_that("it is indexed as a vector is", {
  plain <- c(a = 1, b = 2, c = 3)
  levels <- wrs_levels(plain)
  for (i in list(2, 3:1, -1, c(0, 2), c(TRUE, FALSE), c("c", "a"), 2.9, 0)) {
    expect_identical(levels[i], plain[i])
  }
  plain[4] <- levels[4] <- 7
  plain["b"] <- levels["b"] <- 5
  expect_identical(levels[], plain)
  expect_identical(names(levels), names(plain))
  expect_identical(length(levels), 4L)
  expect_refusal(levels[5], "`i` asks for item 5, but the table has 4.")
  expect_refusal(levels[c(1, NA)], "`i[2]` is NA")
  expect_refusal(levels["z"], "no item named \"z\"")
  expect_refusal(wrs_draw(plain), "must be a table from wrs_levels()")
})

test_that("a failed update changes nothing, and none changes the source", {
  set.seed(3)
  source <- c(1, 2, 3)
  levels <- wrs_levels(source)
  expect_refusal(levels[1:2] <- c(9, NaN), "`value[2]` is NaN")
  expect_refusal(levels[c(1, 9)] <- c(9, -1), "`value[2]` is -1")
  expect_refusal(levels[1:3] <- 1:2, "`value` must have 1 or 3 weights")
  expect_error(levels[2^50] <- 1)
  expect_identical(levels[], source)
  expect_draws(wrs_draw(levels, 1e4), 1:3)
  before <- levels[]
  levels[1] <- 8
  expect_identical(c(source[1], before[1]), c(1, 1))
  expect_refusal(wrs_levels(c(1, Inf)), "`prob[2]` is Inf")
})

test_that("a table survives saveRDS, with its updates", {
  levels <- wrs_levels(c(a = 1, b = 2))
  levels[1:4] <- c(0, 0, 0, 5)
  file <- tempfile()
  saveRDS(levels, file)
  expect_identical(
    in_new_r(bquote(cat(wrs_draw(readRDS(.(file)), 3), ""))), "4 4 4 "
  )
  loaded <- readRDS(file)
  expect_identical(loaded[], levels[])
  loaded[c(2, 4)] <- c(1, 0)
  expect_identical(c(wrs_draw(loaded), wrs_draw(levels)), c(2L, 4L))
})

test_that("a table that release 0.3.0 saved still loads", {
  loaded <- readRDS(test_path("levels-0.3.0.rds"))
  expect_identical(loaded[], c(a = 0, b = 0, 2.5))
  expect_identical(wrs_draw(loaded), 3L)
})

test_that("an index may hold zeros, or be integer64", {
  levels <- wrs_levels(c(a = 1, b = 2))
  levels[c(0, 4)] <- 3
  expect_identical(as.double(levels), c(1, 2, 0, 3))
  skip_if_not_installed("bit64")
  expect_identical(levels[bit64::as.integer64(2)], c(b = 2))
})
