// Package heading recognises column headings and their units, in English, Russian, German, French, Spanish,
// Portuguese and Chinese, whatever their case, accents and punctuation.
//
// Each file reader lists its kinds of column as a [Vocabulary] of [Term] values. Start reading at [Vocabulary.Match].
//
//   - words.go reduces a text to the form in which texts are compared.
//   - units.go lists the units and their spellings.
//   - vocabulary.go matches a heading to a term's known phrases.
//   - guess.go matches a heading that is no known phrase, by its words or its unit.
//   - mapping.go adds the columns that the user has named, as with --column.
package heading
