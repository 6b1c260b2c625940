# The columns of these names, as a list.
named_columns <- function(data, wanted, argument) {
  for (name in wanted) {
    count <- sum(names(data) == name, na.rm = TRUE)
    if (count == 0) {
      refuse(
        "`%s` names %s, but the columns are %s.",
        argument, quoted(name), quoted(names(data))
      )
    }
    if (count > 1) {
      refuse("`%s` names %s, as do %d columns.", argument, quoted(name), count)
    }
  }
  .subset(data, match(wanted, names(data)))
}

check_length <- function(column, name, rows) {
  count <- length(unclass(column))
  if (count != rows) {
    refuse("Column `%s` has %.0f values for %d rows.", name, count, rows)
  }
}

# A list of the one column of weights or ids, or of none.
plain_column <- function(data, name, argument) {
  if (is.null(name)) {
    return(list())
  }
  if (!is_string(name)) {
    refuse("`%s` must be the name of one column, as a string.", argument)
  }
  columns <- named_columns(data, name, argument)
  if (is.atomic(columns[[1]])) check_length(columns[[1]], name, nrow(data))
  columns
}

# Ids as the command would find them in a file, for src/ids.c.
spelt_ids <- function(ids) {
  if (length(ids) == 0) {
    return(integer()) # read.csv() makes an empty column logical
  }
  if (inherits(ids, "Date")) {
    return(iso_dates(ids))
  }
  if (is.factor(ids)) attr(ids, "levels") <- mark_windows_text(levels(ids))
  if (is.character(ids)) mark_windows_text(ids) else ids
}

# format() may not pad a year to four digits.
iso_dates <- function(dates) {
  days <- floor(as.double(dates))
  distinct <- unique(days[is.finite(days)])
  parts <- as.POSIXlt(.Date(distinct))
  text <- sprintf("%04d-%02d-%02d", parts$year + 1900L, parts$mon + 1L, parts$mday)
  text[match(days, distinct)]
}

# Unless told its encoding, read.csv() leaves a Windows-1252 file's bytes as they
# are. The command reads what is not UTF-8 as Windows-1252, and that is how R
# reads the mark "latin1".
mark_windows_text <- function(text) {
  if (!l10n_info()[["UTF-8"]] && !Sys.getlocale("LC_CTYPE") %in% c("C", "POSIX")) {
    return(text)
  }
  foreign <- which(!validUTF8(text))
  foreign <- foreign[Encoding(text[foreign]) != "bytes"]
  if (length(foreign) > 0) Encoding(text[foreign]) <- "latin1"
  text
}

label_columns <- function(data, by) {
  if (inherits(data, "grouped_df")) {
    if (!is.null(by)) {
      refuse("`by` can't be used with grouped `data`: ungroup it first.")
    }
    by <- setdiff(names(attr(data, "groups")), ".rows")
  }
  if (!is.null(by) && (!is.character(by) || anyNA(by))) {
    refuse("`by` must be names of columns, as strings.")
  }
  labels <- list()
  for (name in by) {
    parts <- vectors_in(named_columns(data, name, "by")[[1]])
    for (part in parts) check_length(part, name, nrow(data))
    names(parts) <- rep(name, length(parts))
    labels <- c(labels, parts)
  }
  labels
}

# A column may itself be a matrix, a data frame or a record of fields.
vectors_in <- function(column) {
  if (inherits(column, "POSIXlt")) {
    list(as.POSIXct(column))
  } else if (is.data.frame(column) || inherits(column, "vctrs_rcrd")) {
    do.call(c, lapply(unname(unclass(column)), vectors_in))
  } else if (is.matrix(column)) {
    lapply(seq_len(ncol(column)), function(j) column[, j])
  } else {
    list(column)
  }
}

# A vector that is equal where the labels are, of a type that src/groups.c
# reads.
comparable <- function(labels) {
  if (is.factor(labels) && anyNA(levels(labels))) {
    return(as.character(labels))
  }
  if (typeof(labels) %in% c("logical", "integer", "double", "character")) {
    return(labels)
  }
  if (is.list(labels)) {
    # match() would compare the elements as text, rounded to 15 digits.
    labels <- vapply(unclass(labels), exact_text, "")
  }
  match(labels, labels)
}

exact_text <- function(x) {
  paste(deparse(x, control = "exact"), collapse = "")
}
