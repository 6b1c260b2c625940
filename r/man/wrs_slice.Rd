\name{wrs_slice}
\alias{wrs_slice}
\title{Sample the Rows of a Data Frame}
\description{
Draws at most \code{size} rows from each group, and can give each row's chance.
}
\usage{
wrs_slice(data, size, ..., weight = NULL, by = NULL, replace = FALSE,
          pps = FALSE, id = NULL, seed = NULL, probs = NULL)
}
\arguments{
\item{data}{A data frame, tibble or data.table.}
\item{size}{How many rows to draw from each group: one whole number, or
  \code{Inf} for all; a vector named by label; or a function. See below.}
\item{\dots}{Must be empty: the arguments that follow are spelt in full.}
\item{weight}{The name of a column of \link[=libwrs-package]{weights}. By
  default they are equal.}
\item{by}{The names of the columns whose labels make the groups. A missing label
  is a group like any other, and \code{NaN} counts as \code{NA}. A grouped tibble
  brings its own groups, and takes no \code{by}.}
\item{replace}{Whether a row may come more than once. Not with \code{pps},
  \code{id} or \code{probs}.}
\item{pps}{Whether to draw from each group by \code{\link{wrs_pps}}, so that a
  row's chance is proportional to its weight. Not with \code{id}.}
\item{id}{The name of a column of ids: strings, a factor, dates, integers,
  \code{integer64}, or whole doubles smaller than \eqn{2^{53}}{2^53}. None may be
  missing or empty. By default a row's id is its position, counted from 0.}
\item{seed}{A whole number of 0 or more; from \eqn{2^{53}}{2^53} to
  \eqn{2^{64} - 1}{2^64 - 1}, as a string. R's generator is then left alone. By
  default the seed comes from that generator.}
\item{probs}{A name for a new column, which gets each row's chance.}
}
\section{Sizes}{
A group with too few rows of positive weight gives all of those.

In a named vector, a group that is not named gives no rows. The name \code{NA}
stands for the missing label, and the labels of several columns are joined by
dots, as in \code{\link{split}}. A \code{\link{table}} of the columns of \code{by}
will do too; its margins go by name if they have those columns' names, and otherwise
in order. There is a warning if a name that asks for rows matches
no group while some group is left out, since that suggests a misspelling.

A function gets the groups' numbers of rows, named by label and in order of first
appearance. It returns one whole number, one for each, or a vector named by label.
}
\section{Seeds and ids}{
Unless \code{replace} or \code{pps} is set, the sample depends only on the seed
and on each row's id and weight. The \command{wrs} command and Python's
\code{libwrs.sample_frame} pick the same rows, and so will every later release.
With \code{id}, the order of the rows has no bearing on which are picked.

The string \code{"42"} and the number 42 are one id. A factor counts by its
labels, a date as its ISO text, such as \code{"2026-01-31"}, and a string by its
text, in any encoding. In a UTF-8 or C locale, a string that is not valid UTF-8 is
read as Windows-1252, as by the command. A time has many spellings, and is refused.
Of a group's rows with one id, only the first with the greatest weight counts.
}
\section{Estimating}{
The sum of \eqn{y / p} over the sample is an unbiased estimate of the total of any
column \eqn{y}, over the rows of positive weight. With \code{pps = TRUE}, \eqn{p}
is the chance of inclusion, as the survey package wants it. Otherwise it is the
row's chance given the luck of the other rows, and changes with the seed; if each
group gives two rows or more, the sum of \eqn{y^2 (1 - p) / p^2} is then an unbiased
estimate of the variance.
}
\value{
Rows of \code{data}, with its class. The groups come in order of first
appearance. Within one, rows are in the order of the draws, or with
\code{pps = TRUE} in that of \code{data}.
}
\seealso{\code{vignette("libwrs")}}
\examples{
wrs_slice(iris, 2, by = "Species", weight = "Petal.Length", seed = 1)
wrs_slice(iris, c(setosa = 1, virginica = 3), by = "Species")
wrs_slice(mtcars, function(n) ceiling(n / 5), by = c("cyl", "am"))

states <- data.frame(name = state.name, state.x77)
drawn <- wrs_slice(states, 20, weight = "Population", id = "name", probs = "p")
c(estimate = sum(drawn$Population / drawn$p), truth = sum(states$Population))
}
\keyword{survey}
