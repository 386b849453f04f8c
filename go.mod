module github.com/editbeam/editbeam

go 1.26.8
