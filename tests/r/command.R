# Rscript command.R WRS: with a seed, wrs_slice gives the command's rows and
# chances. check.sh runs this in a UTF-8 locale and in the C locale.
library(libwrs)
wrs <- commandArgs(TRUE)[1]

set.seed(1)
n <- 20000
e_acute <- rawToChar(as.raw(c(0xc3, 0xa9)))
file <- tempfile(fileext = ".csv")
writeLines(useBytes = TRUE, con = file, c(
  "row,weight,count,region,year,name,number,large",
  paste(
    sep = ",", seq_len(n),
    sprintf("%.17g", rbinom(n, 1, 0.9) * 2^sample(-9:9, n, TRUE) * 1:n),
    rpois(n, 3),
    sample(c("north", "", paste0("Li", e_acute, "ge"), "rare"), n, TRUE,
      prob = c(5, 3, 2, 0.002)
    ),
    sample(1990:2020, n, TRUE),
    paste0(sample(c("caf", e_acute), n, TRUE), sample.int(n, n, TRUE)),
    sample(-n:n, n),
    paste0(sample(c("-", ""), n, TRUE), "9007199254", 740993000L + seq_len(n))
  )
))

read <- function(...) {
  data <- read.csv(file, na.strings = "", colClasses = c(large = "character"), ...)
  data$large <- bit64::as.integer64(data$large)
  data
}
frames <- list(
  plain = read(), factors = read(stringsAsFactors = TRUE),
  tibble = tibble::as_tibble(read(encoding = "UTF-8")),
  data.table = data.table::fread(file, na.strings = "")
)
frames$latin1 <- frames$plain
frames$latin1$name <- iconv(frames$plain$name, "UTF-8", "latin1")
frames$latin1$number <- as.double(frames$plain$number)

compare <- function(seed, weight, by, id) {
  option <- function(name, value) {
    if (length(value) > 0) paste0("--", name, "=", paste(value, collapse = ","))
  }
  options <- c(
    "-n 12 --probs=p", option("seed", seed), option("weight", weight),
    option("by", by), option("id", id)
  )
  theirs <- read.csv(text = system2(wrs, c(options, file), stdout = TRUE))
  stopifnot(nrow(theirs) >= 12)
  for (kind in names(frames)) {
    ours <- wrs_slice(frames[[kind]], 12,
      weight = weight, by = by, id = id, seed = seed, probs = "p"
    )
    if (!identical(ours$row, theirs$row) || max(abs(ours$p / theirs$p - 1)) > 1e-14) {
      stop("The ", kind, " frame differs from wrs ", paste(options, collapse = " "))
    }
  }
}

seeds <- list(0, 42L, "18446744073709551615", 2^40, "9007199254740993")
compared <- 0
for (weight in list(NULL, "weight", "count")) {
  for (by in list(NULL, "region", c("year", "region"))) {
    for (id in list(NULL, "name", "number", "large")) {
      compare(seeds[[compared %% length(seeds) + 1]], weight, by, id)
      compared <- compared + 1
    }
  }
}
cat(compared * length(frames), "samples are the command's\n")
