# `size` as src/slice.c takes it: a number, or a function from the groups' first
# rows and sizes to a number for each.
size_rule <- function(size, labels, replace) {
  if (is.function(size)) {
    return(function(first, sizes) {
      names(sizes) <- group_names(labels, first)
      sizes_by_function(size, sizes, labels, first, replace)
    })
  }
  numbers <- as_sizes(size, "size", replace)
  if (length(labels) > 0 && !is.null(names(numbers))) {
    return(function(first, sizes) sizes_by_name(numbers, labels, first))
  }
  if (length(numbers) != 1) {
    refuse(paste(
      "`size` must be one number, a function, or a vector named by the labels",
      "of `by`."
    ))
  }
  numbers
}

as_sizes <- function(size, name, replace) {
  if (!is.numeric(size) && !(is.logical(size) && anyNA(size))) {
    refuse("`%s` must be numeric, not %s.", name, class(size)[1])
  }
  numbers <- as.double(size)
  names(numbers) <- names(size)
  valid <- numbers >= 0 & numbers == floor(numbers) & !(replace & numbers == Inf)
  bad <- match(FALSE, valid & !is.na(valid))
  if (!is.na(bad)) {
    refuse(
      "`%s%s` must be a whole number of 0 or more, not %s.",
      name, if (length(numbers) > 1) sprintf("[%d]", bad) else "",
      format(numbers[[bad]], digits = 17)
    )
  }
  numbers
}

sizes_by_function <- function(size, sizes, labels, first, replace) {
  if (length(sizes) == 0) {
    return(numeric())
  }
  numbers <- as_sizes(size(sizes), "size(sizes)", replace)
  # Names that are no labels may come by chance, as from quantile().
  given <- names(numbers)
  is_by_label <- identical(given, character()) || any(given %in% names(sizes))
  if (is_by_label && !identical(given, names(sizes))) {
    return(sizes_by_name(numbers, labels, first))
  }
  if (length(numbers) != 1 && length(numbers) != length(sizes)) {
    refuse(
      "The function `size` gave %d numbers for %d groups.",
      length(numbers), length(sizes)
    )
  }
  rep_len(unname(numbers), length(sizes))
}

is_plain_number <- function(x) {
  is.numeric(x) && !is.object(x)
}

# as.character() would give "1e+05", and round whole numbers to 15 digits.
label_text <- function(labels) {
  if (!is_plain_number(labels) || is.integer(labels)) {
    return(as.character(labels))
  }
  text <- sprintf("%.0f", labels + 0)
  fractions <- which(labels != floor(labels))
  text[fractions] <- as.character(labels[fractions])
  replace(text, is.na(labels), NA)
}

# The labels of several columns are joined by dots, as split() does.
group_names <- function(labels, first) {
  parts <- lapply(labels, function(column) label_text(column[first]))
  if (length(parts) > 1) do.call(paste, c(parts, sep = ".")) else unlist(parts)
}

sizes_by_name <- function(numbers, labels, first) {
  given <- names(numbers)
  if (!all(nzchar(given))) {
    refuse("`size[%d]` has no name.", match("", given))
  }
  keys <- given
  groups <- group_names(labels, first)
  if (length(labels) == 1 && is_plain_number(labels[[1]])) {
    spelt <- suppressWarnings(as.double(given))
    keys <- ifelse(is.na(spelt), given, label_text(spelt))
  }
  if (anyDuplicated(keys)) {
    refuse("`size` names %s twice.", quoted(given[anyDuplicated(keys)]))
  }
  found <- match(groups, keys)
  twice <- anyDuplicated(found, incomparables = NA)
  if (twice > 0) {
    refuse("`size` names %s, as do several groups.", quoted(groups[twice]))
  }
  warn_of_misspelling(given[!keys %in% groups], groups[is.na(found)])
  ifelse(is.na(found), 0, numbers[found]) + 0
}

# Either alone is common, and meant: a group that the data lack, or one that is
# left out.
warn_of_misspelling <- function(unused, unnamed) {
  if (length(unused) > 0 && length(unnamed) > 0) {
    warning(
      sprintf(
        "`size` names %s, which no group has, and leaves out %s.",
        quoted(unused), quoted(unnamed)
      ),
      call. = FALSE
    )
  }
}
