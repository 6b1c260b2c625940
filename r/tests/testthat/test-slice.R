people <- data.frame(
  row = 1:12,
  group = c("b", "a", NA, "b", "a", NA, "b", "a", "c", "b", "b", "a"),
  weight = c(1, 2, 3, 4, 0, 6, 7, 8, 9, 10, 11, 12)
)

frame_of <- function(...) {
  columns <- list(...)
  rows <- NROW(columns[[1]])
  structure(c(list(row = seq_len(rows)), columns),
    class = "data.frame", row.names = seq_len(rows)
  )
}

# The rows of each group, in the order of the groups.
groups_of <- function(...) {
  data <- frame_of(...)
  sizes <- NULL
  rows <- wrs_slice(data, function(n) sizes <<- n, by = names(data)[-1])$row
  unname(lapply(split(rows, rep(seq_along(sizes), sizes)), sort))
}

test_that("each group gives at most size rows, in order of first appearance", {
  drawn <- wrs_slice(people, 2, by = "group", weight = "weight")
  expect_identical(drawn$group, c("b", "b", "a", "a", NA, NA, "c"))
  expect_identical(drawn, people[drawn$row, ])
  expect_setequal(wrs_slice(people, Inf, weight = "weight")$row, c(1:4, 6:12))
  expect_setequal(wrs_slice(people, 2^60, by = "group")$row, 1:12)
  expect_s3_class(wrs_slice(people["row"], 1), "data.frame")
})

test_that("each design has its distribution in every group", {
  set.seed(1)
  for (scale in c(2^-1074, 1, 4e307)) {
    data <- data.frame(item = rep(1:4, each = 5000), group = 1:5000)
    data$weight <- data$item * scale
    draw <- function(...) wrs_slice(data, 2, by = "group", weight = "weight", ...)
    expect_inclusion(matrix(draw()$item, 2), wrs_inclusion_probs(1:4, 2))
    expect_draws(matrix(draw()$item, 2)[1, ], 1:4)
    expect_draws(draw(replace = TRUE)$item, 1:4)
    drawn <- draw(pps = TRUE, probs = "p")
    expect_inclusion(matrix(drawn$item, 2), 1:4 / 5)
    expect_equal(drawn$p, drawn$item / 5)
    expect_identical(drawn$group, rep(1:5000, each = 2))
  }
  expect_draws(wrs_slice(people, 5000, replace = TRUE)$row, rep(1, 12))
})

test_that("short groups are whole, and groups of no weight are absent", {
  data <- frame_of(g = c(1, 2, 2, 2, 3), w = c(0, 1, 0, 3, 2))
  for (pps in c(FALSE, TRUE)) {
    drawn <- wrs_slice(data, 3, by = "g", weight = "w", pps = pps, probs = "p")
    expect_identical(sort(drawn$row), c(2L, 4L, 5L))
    expect_identical(drawn$p, c(1, 1, 1))
  }
  drawn <- wrs_slice(data, 3, by = "g", weight = "w", replace = TRUE)
  expect_identical(drawn$g, c(2, 2, 2, 3, 3, 3))
  expect_equal(wrs_slice(data, 2, pps = TRUE, probs = "p")$p, c(0.4, 0.4))
})

test_that("chances give unbiased totals and variances", {
  data <- data.frame(w = 1:30, y = (30:1)^2)
  estimates <- vapply(1:2000, function(seed) {
    drawn <- wrs_slice(data, 10, weight = "w", seed = seed, probs = "p")
    c(sum(drawn$y / drawn$p), sum(drawn$y^2 * (1 - drawn$p) / drawn$p^2))
  }, numeric(2))
  errors <- rbind(
    estimates[1, ] - sum(data$y),
    estimates[2, ] - (estimates[1, ] - sum(data$y))^2
  )
  expect_true(all(abs(rowMeans(errors)) < 5 * apply(errors, 1, sd) / sqrt(2000)))
})

test_that("size may be named by label, or a function", {
  labels <- function(size, ...) wrs_slice(people, size, by = "group", ...)$group
  expect_identical(labels(c(c = 5, a = 2)), c("a", "a", "c"))
  expect_identical(labels(c(a = 1)), "a")
  expect_identical(labels(setNames(1:2, c(NA, "b"))), c("b", "b", NA))
  expect_identical(labels(table(c("a", "c", "a"))), c("a", "a", "c"))
  expect_identical(labels(function(n) n %/% 3), c("b", "a"))
  expect_identical(labels(function(n) sort(n) %/% 4), c("b", "a"))
  expect_identical(labels(function(n) n[n < 2]), "c")
  expect_identical(labels(function(n) n[n > 9]), character())
  expect_identical(labels(function(n) quantile(n, 0)), c("b", "a", NA, "c"))
  expect_identical(labels(c(c = 3), replace = TRUE), c("c", "c", "c"))
  expect_identical(nrow(wrs_slice(people, function(n) n / 4)), 3L)
  expect_identical(nrow(wrs_slice(people, c(n = 2))), 2L)
  expect_warning(labels(c(a = 1, B = 1)), "names \"B\", which no group has")

  expect_refusal(labels(1:4), "a vector named by the labels")
  expect_refusal(labels(people$row), "a vector named by the labels")
  expect_refusal(labels(c(a = 1, 2)), "`size[2]` has no name")
  expect_refusal(labels(c(a = 1, a = 2)), "names \"a\" twice")
  expect_refusal(labels(c(a = 1, b = NA)), "`size[2]` must be a whole number")
  expect_refusal(labels(0.5), "`size` must be a whole number")
  expect_refusal(labels("1"), "`size` must be numeric")
  expect_refusal(labels(Inf, replace = TRUE), "not Inf")
  expect_refusal(labels(1e9, replace = TRUE), "more rows than a data frame")
  expect_refusal(labels(function(n) n / 2), "`size(sizes)[1]` must be a whole")
  expect_refusal(labels(function(n) 1:2), "gave 2 numbers for 4 groups")
  expect_refusal(labels(function(n) stop("mine")), "mine")
})

test_that("a name of size finds its label in any type", {
  rows <- function(size, ...) {
    wrs_slice(frame_of(...), size, by = names(list(...)))$row
  }
  for (name in c("1e+05", "100000")) {
    expect_identical(rows(setNames(1, name), g = c(1, 1e5)), 2L)
    expect_identical(rows(setNames(1, name), g = c(1L, 100000L)), 2L)
  }
  expect_identical(rows(c("1000000000000002" = 1), g = 1e15 + 1:3), 2L)
  expect_identical(rows(c("0.3" = 1), g = c(1, 0.1 + 0.2)), 2L)
  expect_identical(rows(setNames(1, NA), g = c(1, NaN)), 2L)
  expect_identical(rows(c("2025-11-02" = 1), g = as.Date("2025-11-01") + 0:2), 2L)
  expect_identical(rows(c("TRUE" = 1), g = c(FALSE, TRUE)), 2L)
  expect_identical(rows(c(u = 1), g = factor(c("v", "u"))), 2L)
  expect_identical(rows(c(u.2 = 1), g = c("u", "u"), h = 1:2), 2L)
  expect_refusal(
    rows(c(a.b.c = 1), g = c("a.b", "a"), h = c("c", "b.c")), "several groups"
  )
})

test_that("size may be a table of the labels", {
  expect_all_rows <- function(...) {
    data <- frame_of(...)
    size <- table(..., useNA = "ifany")
    for (rule in list(size, function(n) size)) {
      expect_silent(drawn <- wrs_slice(data, rule, by = names(list(...))))
      expect_identical(sort(drawn$row), data$row)
    }
  }
  expect_all_rows(g = c("a", "", "", NA))
  expect_all_rows(g = c(1e5, NaN, NaN))
  expect_all_rows(g = factor("a", c("", "a", "b")))
  expect_all_rows(g = c(1e5, 2, 2, 2, NA), h = c("x", "y", "y", "", "x"))
  expect_all_rows(g = c(1, 2, 2), h = rep("x", 3), i = .Date(c(3, 2, 2)))

  data <- frame_of(from = c(1, 1, 2), sep = c(2, 2, 1))
  drawn <- wrs_slice(data, xtabs(~ sep + from, data), by = c("from", "sep"))
  expect_identical(sort(drawn$row), 1:3)

  data <- frame_of(g = factor(c("a", NA), c("a", "unused")))
  expect_silent(drawn <- wrs_slice(data, table(data$g), by = "g"))
  expect_identical(drawn$row, 1L)
})

test_that("the names from a function are not taken for positions", {
  size <- function(n) c(A = 1, B = 2, C = 3, D = 4)
  expect_warning(drawn <- wrs_slice(people, size, by = "group"), "which no group has")
  expect_identical(nrow(drawn), 0L)
  expect_refusal(wrs_slice(people, function(n) c(a = 1)[n > 99]), "gave 0 numbers")
})

test_that("labels are equal when their values are", {
  two_and_one <- list(c(1L, 3L), 2L)
  latin1 <- iconv("\u00e9", "UTF-8", "latin1")
  clock_change <- as.POSIXct("2025-11-02 05:00", "UTC") + c(0, 3600, 0)
  attr(clock_change, "tzone") <- "America/New_York"
  for (labels in list(
    c(NA, TRUE, NA), c(NA, 0L, NA), c(0, 5e-324, -0), c(NA, Inf, NaN),
    c(0.3, 0.1 + 0.2, 0.3), c(NA, "NA", NA), c("\u00e9", "e", latin1),
    factor(c("z", "a", "z")), addNA(factor(c(NA, "a", NA))), clock_change,
    as.POSIXlt(clock_change), c(1i, 1, 1i), as.raw(c(0, 1, 0)),
    list(c(1, 0.3), c(1, 0.1 + 0.2), c(1, 0.3)), cbind(1, c(2, 3, 2)),
    data.frame(a = 1, b = c(NA, 3, NaN))
  )) {
    expect_identical(groups_of(g = labels), two_and_one)
  }
  expect_identical(groups_of(g = c(1, 1, 1), h = c(NaN, 2, NaN)), two_and_one)
  skip_if_not_installed("bit64")
  for (labels in list(c("-1", "-2", "-1"), c(NA, "0", NA))) {
    expect_identical(groups_of(g = bit64::as.integer64(labels)), two_and_one)
  }
})

test_that("many groups are told apart", {
  set.seed(2)
  g <- sample.int(400, 2e5, TRUE)
  h <- as.character(sample.int(600, 2e5, TRUE))
  drawn <- wrs_slice(frame_of(g = g, h = h), 1, by = c("g", "h"))
  expect_identical(paste(drawn$g, drawn$h), unique(paste(g, h)))
})

test_that("one id in two types gives one sample", {
  rows <- function(id) wrs_slice(frame_of(id = id), Inf, id = "id", seed = 5)$row
  numbers <- -20:42
  text <- as.character(numbers)
  for (id in list(numbers + 0, text, factor(text))) {
    expect_identical(rows(id), rows(numbers))
  }
  expect_false(identical(rows(sub("^4", "04", text)), rows(numbers)))
  expect_identical(rows(0:11), wrs_slice(people, Inf, seed = 5)$row)
  expect_identical(rev(text)[rows(rev(text))], text[rows(text)])
  expect_setequal(rows(c(7, 8, 7)), 1:2)

  utf8 <- paste0("caf\u00e9", 1:30)
  bytes <- utf8
  Encoding(bytes) <- "bytes"
  latin1 <- iconv(utf8, "UTF-8", "latin1")
  for (id in list(latin1, factor(latin1), bytes)) {
    expect_identical(rows(id), rows(utf8))
  }
  skip_if_not_installed("bit64")
  large <- c(text, "9223372036854775807", "-9007199254740993")
  expect_identical(rows(bit64::as.integer64(large)), rows(large))
  expect_refusal(rows(bit64::as.integer64(c(1, NA))), "is NA in row 2")
})

test_that("an id counts as the text that the command would read", {
  rows <- function(id) wrs_slice(frame_of(id = id), Inf, id = "id", seed = 5)$row
  text <- c(sprintf("2026-01-%02d", 31:1), "1969-12-31", "0987-06-05", "2026-01-31")
  days <- as.integer(as.Date(text))
  for (id in list(.Date(days + 0), .Date(days + 0.5), .Date(days, c("IDate", "Date")))) {
    expect_identical(rows(id), rows(text))
  }
  expect_identical(rows(logical()), integer())

  skip_if_not(l10n_info()[["UTF-8"]] || Sys.getlocale("LC_CTYPE") == "C")
  windows <- paste0(rawToChar(as.raw(c(0xe9, 0x80))), 1:30)
  for (id in list(windows, factor(windows, windows))) {
    expect_identical(rows(id), rows(paste0("\u00e9\u20ac", 1:30)))
  }
})

test_that("a bad id or weight is named by column and row", {
  draw <- function(x, ...) wrs_slice(frame_of(x = x, g = 3:1), 1, by = "g", ...)
  for (id in list(
    c(1L, NA, 3L), c(1, NA, 3), c("a", NA, "c"), factor(c(1, NA, 3)),
    addNA(factor(c(1, NA, 3))), .Date(c(1, NA, 3))
  )) {
    expect_refusal(draw(id, id = "x"), "Column `x` is NA in row 2, but an id")
  }
  expect_refusal(draw(c(1, 2, 2.5), id = "x"), "is 2.5 in row 3")
  expect_refusal(draw(c(1, Inf, 3), id = "x"), "is Inf in row 2")
  expect_refusal(draw(c(1, 2^53, 3), id = "x"), "may have been rounded")
  for (id in list(c("a", "", ""), factor(c("a", "", "")))) {
    expect_refusal(draw(id, id = "x"), "Column `x` is empty in row 2, but an id")
  }
  expect_refusal(draw(.POSIXct(1:3), id = "x"), "Column `x` is POSIXct")
  expect_refusal(draw(.difftime(1:3, "secs"), id = "x"), "Column `x` is difftime")
  expect_refusal(draw(structure(1:3, class = "ITime"), id = "x"), "`x` is ITime")
  expect_refusal(draw(list(1, 2, 3), id = "x"), "Column `x` is list")
  for (design in list(list(), list(pps = TRUE), list(replace = TRUE))) {
    for (weight in list(c(1, 2, NA), c(1L, 2L, NA), c(TRUE, TRUE, NA))) {
      expect_refusal(
        do.call(draw, c(list(weight, weight = "x"), design)),
        "Column `x` is NA in row 3, but a weight"
      )
    }
  }
  expect_refusal(draw(factor(1:3), weight = "x"), "`x` must be numeric")
  expect_refusal(draw(cbind(1:3, 1:3), weight = "x"), "has 6 values for 3 rows")
})

test_that("a seed fixes the rows, and leaves R's generator alone", {
  set.seed(3)
  before <- .Random.seed
  for (design in list(list(), list(pps = TRUE), list(replace = TRUE))) {
    draw <- function(seed) {
      do.call(wrs_slice, c(list(frame_of(x = 1:99), 9, seed = seed), design))
    }
    expect_identical(draw(7L), draw("7"))
    expect_false(identical(draw(2^40), draw(2^41)))
  }
  expect_identical(.Random.seed, before)
  for (seed in list(-1, 0.5, NA, 2^53, "18446744073709551616", "", "-1", 1:2)) {
    expect_refusal(wrs_slice(people, 1, seed = seed), "`seed`")
  }
})

test_that("bad arguments are named", {
  draw <- function(...) wrs_slice(people, 1, ...)
  expect_refusal(draw(weights = "weight"), "no argument `weights`")
  expect_refusal(draw(weight_by = weight), "no argument `weight_by`")
  expect_refusal(draw("weight"), "Too many unnamed")
  expect_refusal(draw(by = "Group"), "the columns are \"row\", \"group\"")
  expect_refusal(draw(weight = weight), "write \"weight\", in quotes")
  expect_refusal(draw(by = c(group, "row")), "write \"group\", in quotes")
  expect_refusal(draw(by = stop("mine")), "mine")
  expect_refusal(draw(by = 2), "`by` must be names of columns")
  expect_refusal(draw(weight = people$weight), "`weight` must be the name")
  expect_refusal(draw(probs = TRUE), "`probs` must be the name")
  expect_refusal(draw(probs = "row"), "`data` has such a column")
  expect_refusal(draw(pps = NA), "`pps` must be TRUE or FALSE")
  expect_refusal(draw(replace = TRUE, probs = "p"), "`probs` can't be used")
  expect_refusal(draw(replace = TRUE, id = "row"), "`id` can't be used")
  expect_refusal(draw(pps = TRUE, id = "row"), "`id` can't be used")
  expect_refusal(wrs_slice(1:3, 1), "`data` must be a data frame")
  expect_refusal(wrs_slice(cbind(people, people), 1, id = "row"), "2 columns")
})

test_that("no rows give no rows", {
  for (design in list(list(), list(pps = TRUE), list(replace = TRUE))) {
    for (by in list(NULL, "group")) {
      draw <- function(...) {
        do.call(wrs_slice, c(list(..., by = by, weight = "weight"), design))
      }
      for (size in list(2, c(a = 1), function(n) max(n))) {
        expect_identical(draw(people[0, ], size), people[0, ])
      }
      expect_identical(draw(people, 0), people[0, ])
    }
  }
  expect_identical(wrs_slice(people, 0, probs = "p")$p, numeric())
})

test_that("a tibble stays one, and brings its groups", {
  skip_if_not_installed("dplyr")
  rows <- wrs_slice(people, 2, by = "group", seed = 1)$row
  tibble <- tibble::as_tibble(people)
  expect_identical(wrs_slice(tibble, 2, by = "group", seed = 1), tibble[rows, ])
  grouped <- dplyr::group_by(tibble, group)
  drawn <- wrs_slice(grouped, 2, seed = 1, probs = "p")
  expect_identical(drawn$row, rows)
  expect_identical(dplyr::tally(drawn)$n, c(2L, 2L, 1L, 2L))
  expect_refusal(wrs_slice(grouped, 1, by = "row"), "ungroup it first")

  file <- tempfile()
  saveRDS(grouped, file)
  expect_identical(in_new_r(bquote(
    cat(lengths(attr(wrs_slice(readRDS(.(file)), 1), "groups")$.rows), "")
  )), "1 1 1 1 ")
})

test_that("a data.table stays one, without a key that no longer holds", {
  skip_if_not_installed("data.table")
  table <- data.table::data.table(rows = 1:50, result = 0, key = "rows")
  drawn <- wrs_slice(table, 20, seed = 1, probs = "p")
  expect_s3_class(drawn, "data.table")
  expect_identical(drawn$rows, wrs_slice(frame_of(x = 1:50), 20, seed = 1)$row)
  expect_null(data.table::key(drawn))
  expect_silent(drawn[, added := 1])
  expect_named(drawn, c("rows", "result", "p", "added"))
  expect_named(table, c("rows", "result"))
  expect_named(wrs_slice(table, 0, probs = "p"), c("rows", "result", "p"))
})
