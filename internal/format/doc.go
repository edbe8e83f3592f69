// Package format holds what the readers and writers of all files share: the file being read, with its limits
// and its warnings, numbers as text, and the names of nodes. Each family of files has a package below this one.
// Package load chooses among the readers, and package save among the writers.
package format
