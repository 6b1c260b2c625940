library(testthat)
library(libwrs)

test_check("libwrs")
