# Rscript lint.R FILE...: lintr's defaults, at the project's line length.
linters <- lintr::linters_with_defaults(line_length_linter = lintr::line_length_linter(100))
files <- commandArgs(TRUE)
lints <- unlist(lapply(files, lintr::lint, linters = linters), recursive = FALSE)
for (lint in lints) print(lint)
cat(length(files), "files,", length(lints), "lints\n")
stopifnot(length(files) > 0, length(lints) == 0)
