//! Triangulations in any dimension: gluings, faces, file formats and families.
