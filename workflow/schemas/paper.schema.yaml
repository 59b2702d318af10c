$schema: "https://json-schema.org/draft/2020-12/schema"
description: The settings of `make paper`. config/paper.yaml explains each.
type: object
additionalProperties: false
minProperties: 16
properties:
  out: { type: string, minLength: 1 }
  seed: { type: integer, minimum: 0 }
  tolerance: { type: number, exclusiveMinimum: 0 }
  konect_site: { type: string, pattern: "^https?://" }
  physicians_file: &path { type: [string, "null"], minLength: 1 }
  email_file: *path
  physicians_results: *path
  email_results: *path
  regular_results: *path
  networks:
    type: object
    additionalProperties: false
    required: [physicians, email]
    properties:
      physicians:
        type: object
        additionalProperties: false
        required: [konect, directed, expected]
        properties:
          konect: { type: string }
          directed: { const: true }
          expected: &counts { type: object, additionalProperties: { type: integer, minimum: 0 } }
      email:
        type: object
        additionalProperties: false
        required: [konect, directed, expected]
        properties: { konect: { type: string }, directed: { const: false }, expected: *counts }
  hysteresis:
    type: object
    additionalProperties: false
    required: [degree, nodes, highest_beta, betas, steps]
    properties:
      degree: &degree { type: integer, minimum: 3 }
      nodes: &nodes { type: integer, minimum: 8 }
      highest_beta: &beta { type: number, exclusiveMinimum: 0 }
      betas: &several { type: integer, minimum: 2 }
      steps: &some { type: integer, minimum: 1 }
  email_sweep:
    type: object
    additionalProperties: false
    required: [highest_beta, betas, steps]
    properties: { highest_beta: *beta, betas: *several, steps: *some }
  scaling:
    type: object
    additionalProperties: false
    required: [degree, uniform, guided, trips, max_steps]
    properties:
      degree: *degree
      uniform: &sizes { type: array, items: *nodes, minItems: 1, uniqueItems: true }
      guided: *sizes
      trips: { type: integer, minimum: 10 }
      max_steps: *some
  learning:
    type: object
    additionalProperties: false
    required: [nodes, runs, steps]
    properties: { nodes: *nodes, runs: *some, steps: *some }
  blocks:
    type: array
    minItems: 2
    items: { type: array, minItems: 2, items: { type: integer, minimum: 1, maximum: 13 } }
  published: { type: object, additionalProperties: { type: string } }
