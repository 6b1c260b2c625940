# A call of each function that draws.
draw_each <- function() {
  data <- data.frame(w = 1:500)
  list(
    wrs_sample_int(1e9, 9), wrs_sample(1:500, 9, prob = data$w),
    wrs_slice(data, 9, weight = "w"), wrs_slice(data, 9, pps = TRUE),
    wrs_slice(data, 9, replace = TRUE), wrs_pps(data$w, 9),
    wrs_resample(data$w, 99), wrs_counts(data$w, 99), wrs_split(data$w, 99),
    wrs_draw(wrs_levels(data$w), 9)
  )
}

test_that("set.seed repeats every call, under every kind of generator", {
  before <- RNGkind()
  on.exit(RNGkind(before[1]))
  for (kind in c(
    "Wichmann-Hill", "Marsaglia-Multicarry", "Super-Duper", "Mersenne-Twister",
    "Knuth-TAOCP", "Knuth-TAOCP-2002", "L'Ecuyer-CMRG"
  )) {
    suppressWarnings(set.seed(1, kind))
    first <- draw_each()
    expect_false(any(mapply(identical, first, draw_each())))
    set.seed(1)
    expect_identical(draw_each(), first)
    expect_draws(replicate(3000, wrs_sample_int(4, 1, prob = 1:4)), 1:4)
  }
})

test_that("forked workers draw apart, and repeat under L'Ecuyer's streams", {
  skip_on_os("windows")
  before <- RNGkind()
  on.exit(RNGkind(before[1]))
  in_workers <- function(kind) {
    set.seed(1, kind)
    parallel::mclapply(1:2, function(i) draw_each(), mc.cores = 2)
  }
  for (kind in c("Mersenne-Twister", "L'Ecuyer-CMRG")) {
    drawn <- in_workers(kind)
    expect_identical(lengths(drawn), c(10L, 10L))
    expect_false(any(mapply(identical, drawn[[1]], drawn[[2]])))
  }
  expect_identical(in_workers("L'Ecuyer-CMRG"), drawn)
})

test_that("the package has its own library's version", {
  build <- .Call(libwrs:::c_build)
  expect_identical(build[["version"]], as.character(packageVersion("libwrs")))
})

test_that("the instruction set has no bearing on a sample", {
  skip_on_os("windows")
  code <- quote({
    set.seed(1)
    data <- data.frame(w = rexp(1e5))
    drawn <- wrs_slice(data, 1000, weight = "w", probs = "p")
    cat(.Call(libwrs:::c_build)[["isa"]], "\n")
    cat(sprintf("%a", drawn$p), wrs_sample_int(1e5, 1000, prob = data$w), "\n")
  })
  generic <- in_new_r(code, "WRS_ISA=generic")
  expect_identical(generic[1], "generic ")
  expect_identical(generic[2], in_new_r(code)[2])
})
