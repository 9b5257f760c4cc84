"""The JSON API and FHIR."""
