//! Recognises and reads files of graphs and triangulations as people save them.
