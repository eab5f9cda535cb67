//! Text files as people save them: decoding, tables, limits and messages.
