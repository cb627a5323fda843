"""Importers and exporters. Each folder imports only from those above it in this map.

helpers/   what several adapters share: cell texts, words for kinds and gates, XML, zip files
formats/   one importer for each kind of file that a study is kept in. Some also write it
outputs/   what is only written: the report, the evidence, and files for outside checks
"""
