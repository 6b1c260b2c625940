# `size` as src/slice.c takes it: a number, or a function from the groups' first
# rows and sizes to a number for each.
size_rule <- function(size, labels, replace) {
  if (is.function(size)) {
    return(function(first, sizes) {
      names(sizes) <- group_names(labels, first)
      sizes_by_function(size, sizes, labels, first, replace)
    })
  }
  numbers <- as_sizes(size, "size", labels, replace)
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

as_sizes <- function(size, name, labels, replace) {
  if (!is.numeric(size) && !(is.logical(size) && anyNA(size))) {
    refuse("`%s` must be numeric, not %s.", name, class(size)[1])
  }
  margins <- names(dimnames(size))
  if (length(margins) > 1 && identical(sort(margins), sort(unique(names(labels))))) {
    size <- aperm(size, match(unique(names(labels)), margins))
  }
  numbers <- as.double(size)
  names(numbers) <- size_names(size)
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

# The cells of a table of several columns are named as their groups are.
size_names <- function(size) {
  margins <- unname(dimnames(size))
  if (length(margins) < 2 || any(lengths(margins) == 0)) {
    return(names(size))
  }
  do.call(paste, c(expand.grid(margins, stringsAsFactors = FALSE), sep = "."))
}

sizes_by_function <- function(size, sizes, labels, first, replace) {
  if (length(sizes) == 0) {
    return(numeric())
  }
  numbers <- as_sizes(size(sizes), "size(sizes)", labels, replace)
  # One number may have a name that is no label by chance, as from quantile().
  given <- names(numbers)
  is_by_label <- length(labels) > 0 && !is.null(given) &&
    (length(given) != 1 || given %in% names(sizes))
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
group_names <- function(labels, first, spell = label_text) {
  parts <- lapply(unname(labels), function(column) spell(column[first]))
  if (length(parts) > 1) do.call(paste, c(parts, sep = ".")) else unlist(parts)
}

sizes_by_name <- function(numbers, labels, first) {
  given <- names(numbers)
  groups <- group_names(labels, first)
  # The empty name is also that of a blank label, which read.csv() often gives.
  nameless <- which(!nzchar(given) & numbers > 0)
  if (length(nameless) > 0 && !"" %in% groups) {
    refuse("`size[%d]` has no name.", nameless[1])
  }
  keys <- given
  if (length(labels) == 1 && is_plain_number(labels[[1]])) {
    spelt <- suppressWarnings(as.double(given))
    keys <- ifelse(is.na(spelt) & !is.nan(spelt), given, label_text(spelt))
  }
  if (anyDuplicated(keys)) {
    refuse("`size` names %s twice.", quoted(given[anyDuplicated(keys)]))
  }
  found <- match(groups, keys)
  if (length(labels) > 1) {
    # split() and table() spell a label such as 100000 as "1e+05".
    missed <- is.na(found)
    found[missed] <- match(group_names(labels, first[missed], as.character), keys)
  }
  twice <- anyDuplicated(found, incomparables = NA)
  if (twice > 0) {
    refuse("`size` names %s, as do several groups.", quoted(groups[twice]))
  }
  unused <- setdiff(which(numbers > 0), found)
  warn_of_misspelling(given[unused], groups[is.na(found)])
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
