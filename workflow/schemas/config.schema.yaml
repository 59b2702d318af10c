$schema: "https://json-schema.org/draft/2020-12/schema"
description: The workflow's settings. config/README.md explains each.
type: object
additionalProperties: false
properties:
  network: { type: [string, "null"], minLength: 1, default: null }
  directed: { type: [boolean, "null"], default: null }
  format: { enum: [edges, matrix, incidence, sif, metis, null], default: null }
  header: { type: [boolean, "null"], default: null }
  separator: { enum: [space, tab, comma, semicolon, bar, null], default: null }
  encoding: { type: [string, "null"], minLength: 1, default: null }
  columns: { type: [string, array, "null"], minLength: 1, default: null }
  bipartite: { type: [boolean, "null"], default: null }
  out: { type: string, minLength: 1, default: results }
  seed: { type: integer, minimum: 0, default: 1 }
  null_model: { enum: [degrees, mutual], default: degrees }
  tolerance: { type: number, exclusiveMinimum: 0, default: 0.25 }
  effective_samples: { type: integer, minimum: 1, default: 200 }
  networks: { type: integer, minimum: 0, default: 0 }
  sample_format: { enum: [edges, graphml], default: edges }
  windows: { type: integer, minimum: 1, maximum: 4096, default: 4 }
  walkers: { type: integer, minimum: 1, maximum: 4096, default: 1 }
  max_steps: { type: [number, "null"], exclusiveMinimum: 0, default: null }
  max_seconds: { type: [number, "null"], exclusiveMinimum: 0, default: 3600 }
  checkpoint_seconds: { type: number, exclusiveMinimum: 0, default: 300 }
  ranks: { type: integer, minimum: 1, default: 2 }
  launcher: { type: [string, "null"], minLength: 1, default: null }
  partition: { type: [string, "null"], default: null }
  account: { type: [string, "null"], default: null }
  memory_mb: { type: integer, minimum: 1, default: 1000 }
  minutes: { type: integer, minimum: 1, default: 60 }
  resubmissions: { type: integer, minimum: 0, default: 0 }
