package main

import "github.com/editbeam/editbeam/internal/cause"

// This runs in workers too, whose errors reach the user only as text.
func init() { cause.Reword(advice) }

// advice gives, for the format of a cause in the library, the same in terms of
// flags. Both take the same arguments.
var advice = map[string]string{
	// Flags of every job
	"there is no input": "no input; name a file, folder or glob with --input",
	"column %q cannot be kept: the result has a column of that name already": "" +
		"column %q cannot be kept: the result has a column of that name already; rename it, as in --keep input_%[1]s=%[1]s",
	"the input %s is in the output folder":            "the input %s is in the output folder; name another with --output",
	"the number of workers cannot be negative":        "--workers cannot be negative",
	"the size of a split cannot be negative":          "--split-size cannot be negative",
	"the limit on bad rows cannot be negative":        "--max-errors cannot be negative",
	"only a job with an output folder can be skipped": "--skip-existing needs --output",
	"%s holds a result of other input or settings, or a damaged one": "" +
		"%s holds a result of other input or settings, or a damaged one; add --overwrite to replace it",
	"%s holds a result already": "%s holds a result already; add --overwrite to replace it",
	"%s is not empty (it has %q)": "" +
		"%s is not empty (it has %q); name a new folder, or add --overwrite, which replaces only part-*.parquet",
	"more bad rows than the %d that are allowed, such as %s": "" +
		"more bad rows than the %d that --max-errors allows, such as %s",
	"the display's format": "--format",

	// How files are read
	`the row's quotes do not pair up; a quote within quotes may be written \"`: "" +
		`the row's quotes do not pair up; if a quote within quotes is written \", add --escape backslash`,
	"%s is read as one document, since it is not well-formed rows": "" +
		"%s is read as one document, since it is not well-formed rows; --input-format table shows the fault",
	"%s is read as one document, and not as one on each line": "" +
		"%s is read as one document; if each line is one, add --input-format lines, or --input-format kaldi if each starts with its id",
	`%s: %s are not all UTF-8, and their other bytes are written as escapes such as \xe9; if they are in a code page such as Windows-1252, save the file as UTF-8`: "" +
		`%s: %s are not all UTF-8, and their other bytes are written as escapes such as \xe9; if they are in a code page such as Windows-1252, save the file as UTF-8, or name it with --encoding`,
	"%s: only %s is read": "%s: only %s is read; --sheet names another",
	"the bucket bills its readers and writers (requester pays); name the project to bill with %s": "" +
		"the bucket bills its readers and writers (requester pays); name the project to bill with --billing-project or %s",
	"byte 0x%02X at offset %d is not valid UTF-8; save the document as UTF-8": "" +
		"byte 0x%02X at offset %d is not valid UTF-8; save the document as UTF-8, or name its code page with --encoding",
	"byte 0x%02X is not valid UTF-8": "byte 0x%02X is not valid UTF-8; save the file as UTF-8, or name its code page with --encoding",
	"the text is not UTF-8":          "the text is not UTF-8; save the file as UTF-8, or name its code page with --encoding",

	// What the values are
	"the kind of the documents is %w":              "--as is %w",
	"KeepOrder is for the members of JSON objects": "--keep-order is for the members of JSON objects; add --as json",
	"KeepWhitespace is for the text of XML and HTML": "" +
		"--keep-whitespace is for the text of XML and HTML; add --as xml or --as html",
	"%w; compare bytes, or save the file as UTF-8": "%w; use --unit byte, or save the file as UTF-8, or name its code page with --encoding",
	"a unit is for texts; in %s, the symbols are the nodes of a tree": "" +
		"--unit is for texts; with --as %s, the symbols are the nodes of a tree",

	"IgnorePaths is for trees": "--ignore-path is for trees; add --as json, yaml, xml, html or bracket",
	"the path to ignore %w":    "--ignore-path %w",

	// score and kernelize
	"only the keyed distance gives a patch":   "--patch needs --tree-distance keyed",
	"the keyed distance is for JSON and YAML": "--tree-distance keyed is for --as json and --as yaml",
	"the keyed distance pairs members by key, so it cannot keep their order": "" +
		"--tree-distance keyed pairs members by key, so it takes no --keep-order",
	"the Viterbi semiring takes a least similarity, and no greatest distance": "" +
		"--semiring viterbi takes no --max-distance; give the least probability of interest as --min-similarity",
	"%w; the table can be used without a cascade": "%w; --rules once takes this table",
	"cascades and semirings are for texts, not trees or stored kernels": "" +
		"--rules cascade and --semiring are for texts, not trees or stored kernels",
	"TopDown is for trees; set Documents.As":                          "--tree-distance is for trees; add --as json, yaml, xml, html or bracket",
	`Repair is for JSON and XML; set Documents.As to "json" or "xml"`: "--repair is for json and xml; add --as json or --as xml",
	"kernels need an output folder":                                   "kernelize writes a folder for score to read; name it with --output",
	"NoKernel needs the pairs, and %s holds their kernels":            "--no-kernel needs the pairs, and %s holds their kernels",
	"a repair needs the documents, and %s holds their kernels": "" +
		"--repair needs the documents, as do --grammar and --follow-indentation, and %s holds their kernels",
	"the kernels in %s serve distances of up to %d times the cheapest edit, so they need a bound": "" +
		"the kernels in %s serve distances of up to %d times the cheapest edit; add --max-distance",
	"the kernels in %s were made with %s, too little for these costs and a distance of %v; they need %s": "" +
		"the kernels in %s were made with %s, too little for these costs and --max-distance %v; run kernelize with %s",
	"the kernels in %s have no column %q; they must be made to keep %s": "" +
		"the kernels in %s have no column %q; run kernelize with --keep %s",
	"Grammar and FollowIndentation say how to repair; set Repair": "" +
		"--grammar and --follow-indentation say how to repair; add --repair",
	`Grammar is for JSON; set Documents.As to "json"`: "--grammar mends JSON; use --as json",
	"setting %s": "--%s",
	"the kernels in %s were made with other cleaning": "" +
		"the kernels in %s were made with another --clean or --replace; leave those out, or run kernelize with them",
	"aligning with a part needs the pairs, and %s holds their kernels": "--align needs the pairs, and %s holds their kernels",
	"the replacements: %w":                                            "--replace: %w",
	"cleaning is for texts, not trees":                                "--clean and --replace are for texts, not trees; add --as text",
	"only a text can be aligned with a part of the other, not a tree": "--align is for texts, not trees",
	"a CIGAR is for texts, not trees":                                 "--cigar is for texts, not trees",
	"pairing by id needs two corpora, and %s holds the kernels of pairs": "" +
		"--against needs two corpora, and %s holds the kernels of pairs",
	"the path of a corpus to pair with is empty": "--against is empty; name a file, folder or glob",
	"no pair was made: the ids on the left start with %s, and those on the right with %s": "" +
		"no pair was made: the ids on the left start with %s, and those on the right with %s; see --id-column, --against-id-column and --id-stem",

	// join
	"a join needs a greatest distance or a least similarity": "" +
		"a join needs a bound: add --max-distance or --min-similarity, or ask for the --best few",
	"clusters need a greatest distance or a least similarity": "" +
		"--clusters needs a bound: add --max-distance or --min-similarity",
	"deduplication gives rows and no pairs, so it has no best partners and no edits": "" +
		"--deduplicate gives rows and no pairs, so it takes neither --best nor --edits",
	"deduplication is for a self-join": "" +
		"--deduplicate is for a self-join; to deduplicate two corpora, give each with --input",
	"the number of best partners cannot be negative": "--best cannot be negative",
	"clusters are for a self-join":                   "--clusters is for a self-join; to cluster two corpora, give each with --input",
	"clusters are a second table, so they need an output folder": "" +
		"--clusters writes a second table, so it needs --output",
	"columns of a second corpus are named, and there is none": "" +
		"--against-text-column and --against-id-column need --against",
	"the id %.100q is repeated, in %s and in %s; a join needs ids that differ": "" +
		"the id %.100q is repeated, in %s and in %s; a join needs ids that differ, so name another column with --id-column",
	"column %q cannot be kept: the result has %s already": "" +
		"column %q cannot be kept: the result has %s already; rename it, as in --keep input_%[1]s=%[1]s",
	"%s has no clusters": "%s has no clusters; join --clusters makes them",

	// search
	"this is read as %s, which has no columns to keep or to name a syntax": "" +
		"this is read as %s, which has no columns for --keep or --as-column",
	"a search takes either patterns or a file of them": "give either --pattern TEXT or --patterns FILE",
	"without a bound everything matches": "" +
		"without a bound everything matches; give --max-distance (0 finds exact matches) or --min-similarity",
	"AllEnds is for texts; every matching subtree is reported without it": "" +
		"--all-ends is for texts; every matching subtree is reported without it",
	"the file of patterns: %w": "--patterns: %w",
	"a FASTA sequence has no words, lines or trees": "" +
		"a FASTA sequence has no words, lines or trees; add --input-format text to read the file as it is",

	// sketch and compare
	"an id names one document, and the input has %d files": "--id names one document, and the input has %d files",
	"an id names one document, and this file has several records": "" +
		"--id names one document, and this file has several records",
	"printed sketches cannot be compared; an output folder keeps them": "" +
		"compare cannot read printed sketches; add --output DIR to keep them",
	"one id is for a text or FASTA file; the rows of a table are named by a column": "" +
		"--id is for a text or FASTA file; the rows of a table are named by --id-column",
	"this is read as %s, which has no columns to keep": "this is read as %s, which has no columns for --keep",
	"a FASTA sequence has no words or lines": "" +
		"a FASTA sequence has no words or lines; add --input-format text to read the file as it is",
	"to decide the undecided rows, sketch both sides again for more edits or with another seed": "" +
		"to decide the undecided rows, sketch both sides again with a larger --max-edits or another --seed",
	"the two sides share no id": "the two sides share no id; see --id-column and --id of editbeam sketch",

	// eval
	"an eval takes either a reference and hypotheses, or an input of pairs": "" +
		"give either --reference PATH with a --hypothesis PATH for each system, or --input PAIRS",
	"the left and right columns are for an input of pairs": "--left-column and --right-column are for --input; use --text-column",
	"the text columns are for a reference and hypotheses": "" +
		"--text-column and --hypothesis-column are for --reference; with --input, use --left-column and --right-column",
	"only the JSON of nted can be repaired, and the metric is %s": "--repair and --grammar are for --metric nted, and not %s",
	"columns are kept in the row of each pair, which needs an output folder": "" +
		"--keep is for the row of each pair, which only --output keeps; --group-by breaks the summary down",
	"wer counts words; cer takes the unit %s": "wer counts words; for --unit %s, add --metric cer",
	"%s has fixed costs and compares documents as they are, so it takes no option %s": "" +
		"%s has fixed costs and compares documents as they are, so it takes no --%s",
	"no ids match: the reference has ids such as %s, and %s has %s": "" +
		"no ids match: the reference has ids such as %s, and %s has %s; see --id-column and --id-stem",

	// Runners
	"the runner's name":        "--runner",
	"the runner's environment": "--environment-type",
	"the runner %s needs an output folder that every worker can write to": "" +
		"--runner %s needs --output, a folder that every worker can write to",
	"Dataflow runs its workers in containers, and takes no other environment": "" +
		"--runner dataflow runs its workers in containers; leave out --environment-type",
	"Dataflow needs %s":                             "--runner dataflow needs %s",
	"the option %s":                                 "--beam %s",
	"the option %s=%s is not gs://BUCKET/PATH":      "--beam %s=%s is not gs://BUCKET/PATH",
	"the option worker_binary: there is no file %s": "--beam worker_binary: there is no file %s",
	"the option environment_config=%s is not the HOST:PORT of a worker pool": "" +
		"--beam environment_config=%s is not the HOST:PORT of a worker pool",
	"workers run Linux; build the program with GOOS=linux and add the option worker_binary=PATH": "" +
		"workers run Linux; build editbeam with GOOS=linux and add --beam worker_binary=PATH",
	"%w; every worker must be able to run %s, or the path given as the option environment_config=PATH": "" +
		"%w; every worker must be able to run %s, or the path given as --beam environment_config=PATH",
	"the runner is chosen by its name, and not by an option": "--beam runner cannot be set: use --runner",
	`the option environment_config is neither the path of the program on the workers nor JSON with a "command"`: "" +
		`--beam environment_config is neither the path of editbeam on the workers nor JSON with a "command"`,
	"the option %s is not NAME=VALUE":                  "--beam %s is not NAME=VALUE",
	"the option %s cannot be set: %s":                  "--beam %s cannot be set: %s",
	"%s: the runner has no such option%s":              "--beam %s: the runner has no such option%s",
	"the option %s cannot be %q: %w":                   "--beam %s cannot be %q: %w",
	"the option %s cannot be %q: it is of the type %s": "--beam %s cannot be %q: it is of the type %s",
	"an endpoint or an environment needs a runner other than direct": "" +
		"--endpoint and --environment-type need a --runner other than direct",
	"Dataflow takes no endpoint; its own is the option dataflow_endpoint=URL": "" +
		"--runner dataflow takes no --endpoint; its own is --beam dataflow_endpoint=URL",
	"the runner %s needs an endpoint, the HOST:PORT of Beam's job server": "" +
		"--runner %s needs --endpoint HOST:PORT, the address of Beam's job server",
	"the endpoint %s is not HOST:PORT, such as localhost:8099": "" +
		"--endpoint %s is not HOST:PORT, such as localhost:8099",
}
