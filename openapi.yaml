openapi: 3.1.0
info:
  title: VISS
  description: Proves things about the roots of systems of equations, singular ones too.
  license:
    name: MIT OR Apache-2.0
    identifier: MIT OR Apache-2.0
  version: 0.1.0
paths:
  /healthz:
    get:
      tags:
      - operations
      summary: Whether the process is alive
      operationId: health
      responses:
        '200':
          description: It is
          content:
            text/plain:
              schema:
                type: string
        '403':
          description: The web origin or the host name is not allowed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /metrics:
    get:
      tags:
      - operations
      summary: Metrics for Prometheus
      operationId: metrics
      responses:
        '200':
          description: The text exposition format
          content:
            text/plain:
              schema:
                type: string
        '403':
          description: The web origin or the host name is not allowed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /readyz:
    get:
      tags:
      - operations
      summary: Whether it should be sent requests
      operationId: readiness
      responses:
        '200':
          description: The database takes a write, jobs are not stuck waiting for it, and the server is not draining
          content:
            text/plain:
              schema:
                type: string
        '403':
          description: The web origin or the host name is not allowed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The service is overloaded, or its database is away; see Retry-After
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/answer:
    post:
      tags:
      - proofs
      summary: Verify the body's points, or solve it if it has none
      description: For a caller that passes on what a person typed. It answers as /v1/verify, /v1/batch, /v1/solve or /v1/diagram would.
      operationId: answer
      parameters:
      - name: tolerance
        in: query
        description: 'The paper''s ε: take exactly the ranks that it gives. By default they are searched for.'
        required: false
        schema:
          type: number
          format: double
          minimum: 0
      - name: method
        in: query
        description: auto (the default), deflation, breadth_one or krawczyk.
        required: false
        schema:
          $ref: '#/components/schemas/Method'
      - name: directions
        in: query
        description: 'The fixed entries of the null vectors: generic (the default) or ones.'
        required: false
        schema:
          $ref: '#/components/schemas/Directions'
      - name: max_perturbation
        in: query
        description: The largest change accepted, relative to the size of the equation changed. By default 1e-8.
        required: false
        schema:
          type: number
          format: double
          minimum: 0
      - name: max_distance
        in: query
        description: The farthest the root may be from the point, relative to max(1, its size). By default 0.1.
        required: false
        schema:
          type: number
          format: double
          minimum: 0
      - name: far
        in: query
        description: Go as far from the point as it takes to find a root. It outranks max_distance.
        required: false
        schema:
          type: boolean
      - name: digits
        in: query
        description: Ask for boxes of radius at most 10^-digits · max(1, |x|). By default, double precision.
        required: false
        schema:
          type: integer
          format: int32
          minimum: 1
      - name: prove
        in: query
        description: Which of isolated, multiplicity, unperturbed and count to spend extra work on. By default all.
        required: false
        schema:
          type: array
          items:
            $ref: '#/components/schemas/Claim'
        explode: false
      - name: augmented_system
        in: query
        description: Whether to include the augmented system, λ and the dual basis. By default, only for one point.
        required: false
        schema:
          type: boolean
      - name: uncertainty
        in: query
        description: The relative error of each number with a decimal point or an exponent. The cluster then holds for every system within it.
        required: false
        schema:
          type: number
          format: double
          minimum: 0
      - name: detail
        in: query
        description: 'full (the default), or brief: no evidence, so it is much smaller and cannot be checked.'
        required: false
        schema:
          $ref: '#/components/schemas/Detail'
      - name: thorough
        in: query
        description: Give a solve some seconds more to prove that it has found every root.
        required: false
        schema:
          type: boolean
      - name: within
        in: query
        description: 'Only real roots, here: real, positive, 0..2*pi for every variable, or x=0..1 for one. Or complex roots, in a rectangle such as z=-1-2i..1+2i. It may be repeated.'
        required: false
        schema:
          type: array
          items:
            type: string
      - name: constraints
        in: query
        description: Only real roots, at which this inequality holds, such as "x + y < 1". It may be repeated.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: rates
        in: query
        description: Equation k is the rate of variable k, so say which roots are stable. Lines such as x' = 1 - x imply it.
        required: false
        schema:
          type: boolean
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/JobRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/Files'
          text/plain:
            schema:
              type: string
        required: true
      responses:
        '200':
          description: One result, or a result for each point or root
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AnyResults'
        '400':
          description: The request cannot be read
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The API key is missing or unknown
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The web origin or the host name is not allowed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '408':
          description: The body did not arrive in time
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The body is too large
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request is invalid, or past a limit
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: The key is past its rate limit; see Retry-After
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The service is overloaded, or its database is away; see Retry-After
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - key: []
      - {}
  /v1/batch:
    post:
      tags:
      - proofs
      summary: Verify many points of one system
      description: |-
        The body is JSON, a solver's file, or a system and its points as two parts. Options in the
        query outrank those in the body.
      operationId: batch
      parameters:
      - name: tolerance
        in: query
        description: 'The paper''s ε: take exactly the ranks that it gives. By default they are searched for.'
        required: false
        schema:
          type: number
          format: double
          minimum: 0
      - name: method
        in: query
        description: auto (the default), deflation, breadth_one or krawczyk.
        required: false
        schema:
          $ref: '#/components/schemas/Method'
      - name: directions
        in: query
        description: 'The fixed entries of the null vectors: generic (the default) or ones.'
        required: false
        schema:
          $ref: '#/components/schemas/Directions'
      - name: max_perturbation
        in: query
        description: The largest change accepted, relative to the size of the equation changed. By default 1e-8.
        required: false
        schema:
          type: number
          format: double
          minimum: 0
      - name: max_distance
        in: query
        description: The farthest the root may be from the point, relative to max(1, its size). By default 0.1.
        required: false
        schema:
          type: number
          format: double
          minimum: 0
      - name: far
        in: query
        description: Go as far from the point as it takes to find a root. It outranks max_distance.
        required: false
        schema:
          type: boolean
      - name: digits
        in: query
        description: Ask for boxes of radius at most 10^-digits · max(1, |x|). By default, double precision.
        required: false
        schema:
          type: integer
          format: int32
          minimum: 1
      - name: prove
        in: query
        description: Which of isolated, multiplicity, unperturbed and count to spend extra work on. By default all.
        required: false
        schema:
          type: array
          items:
            $ref: '#/components/schemas/Claim'
        explode: false
      - name: augmented_system
        in: query
        description: Whether to include the augmented system, λ and the dual basis. By default, only for one point.
        required: false
        schema:
          type: boolean
      - name: uncertainty
        in: query
        description: The relative error of each number with a decimal point or an exponent. The cluster then holds for every system within it.
        required: false
        schema:
          type: number
          format: double
          minimum: 0
      - name: detail
        in: query
        description: 'full (the default), or brief: no evidence, so it is much smaller and cannot be checked.'
        required: false
        schema:
          $ref: '#/components/schemas/Detail'
      - name: thorough
        in: query
        description: Give a solve some seconds more to prove that it has found every root.
        required: false
        schema:
          type: boolean
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/BatchRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/Files'
          text/plain:
            schema:
              type: string
        required: true
      responses:
        '200':
          description: A result for each point
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ManyResults'
        '400':
          description: The request cannot be read
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The API key is missing or unknown
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The web origin or the host name is not allowed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '408':
          description: The body did not arrive in time
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The body is too large
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request is invalid, or past a limit
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: The key is past its rate limit; see Retry-After
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The service is overloaded, or its database is away; see Retry-After
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - key: []
      - {}
  /v1/check:
    post:
      tags:
      - proofs
      summary: Prove a stored result or batch again
      description: Every claim in it is proved of the given system, with no search and trusting nothing in it.
      operationId: check
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CheckRequest'
        required: true
      responses:
        '200':
          description: The verdict
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Verdict'
        '400':
          description: The request cannot be read
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The API key is missing or unknown
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The web origin or the host name is not allowed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '408':
          description: The body did not arrive in time
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The body is too large
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request is invalid, or past a limit
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: The key is past its rate limit; see Retry-After
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The service is overloaded, or its database is away; see Retry-After
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - key: []
      - {}
  /v1/diagram:
    post:
      tags:
      - proofs
      summary: Count the real roots for every value of one parameter
      description: |-
        The request is a solve's, with `vary`. The answer has ranges with an exact number of roots, the events between them, and
        the branches.
      operationId: diagram
      parameters:
      - name: tolerance
        in: query
        description: 'The paper''s ε: take exactly the ranks that it gives. By default they are searched for.'
        required: false
        schema:
          type: number
          format: double
          minimum: 0
      - name: method
        in: query
        description: auto (the default), deflation, breadth_one or krawczyk.
        required: false
        schema:
          $ref: '#/components/schemas/Method'
      - name: directions
        in: query
        description: 'The fixed entries of the null vectors: generic (the default) or ones.'
        required: false
        schema:
          $ref: '#/components/schemas/Directions'
      - name: max_perturbation
        in: query
        description: The largest change accepted, relative to the size of the equation changed. By default 1e-8.
        required: false
        schema:
          type: number
          format: double
          minimum: 0
      - name: max_distance
        in: query
        description: The farthest the root may be from the point, relative to max(1, its size). By default 0.1.
        required: false
        schema:
          type: number
          format: double
          minimum: 0
      - name: far
        in: query
        description: Go as far from the point as it takes to find a root. It outranks max_distance.
        required: false
        schema:
          type: boolean
      - name: digits
        in: query
        description: Ask for boxes of radius at most 10^-digits · max(1, |x|). By default, double precision.
        required: false
        schema:
          type: integer
          format: int32
          minimum: 1
      - name: prove
        in: query
        description: Which of isolated, multiplicity, unperturbed and count to spend extra work on. By default all.
        required: false
        schema:
          type: array
          items:
            $ref: '#/components/schemas/Claim'
        explode: false
      - name: augmented_system
        in: query
        description: Whether to include the augmented system, λ and the dual basis. By default, only for one point.
        required: false
        schema:
          type: boolean
      - name: uncertainty
        in: query
        description: The relative error of each number with a decimal point or an exponent. The cluster then holds for every system within it.
        required: false
        schema:
          type: number
          format: double
          minimum: 0
      - name: detail
        in: query
        description: 'full (the default), or brief: no evidence, so it is much smaller and cannot be checked.'
        required: false
        schema:
          $ref: '#/components/schemas/Detail'
      - name: thorough
        in: query
        description: Give a solve some seconds more to prove that it has found every root.
        required: false
        schema:
          type: boolean
      - name: within
        in: query
        description: 'Only real roots, here: real, positive, 0..2*pi for every variable, or x=0..1 for one. Or complex roots, in a rectangle such as z=-1-2i..1+2i. It may be repeated.'
        required: false
        schema:
          type: array
          items:
            type: string
      - name: constraints
        in: query
        description: Only real roots, at which this inequality holds, such as "x + y < 1". It may be repeated.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: rates
        in: query
        description: Equation k is the rate of variable k, so say which roots are stable. Lines such as x' = 1 - x imply it.
        required: false
        schema:
          type: boolean
      - name: vary
        in: query
        description: The parameter and its range, such as a=-1..1
        required: false
        schema:
          type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DiagramRequest'
          text/plain:
            schema:
              type: string
        required: true
      responses:
        '200':
          description: The diagram
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Diagram'
        '400':
          description: The request cannot be read
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The API key is missing or unknown
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The web origin or the host name is not allowed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '408':
          description: The body did not arrive in time
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The body is too large
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request is invalid, or past a limit
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: The key is past its rate limit; see Retry-After
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The service is overloaded, or its database is away; see Retry-After
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - key: []
      - {}
  /v1/diagram/svg:
    post:
      tags:
      - proofs
      summary: Draw a diagram
      description: The body is an answer of /v1/diagram. It is drawn as it is, and not checked.
      operationId: picture
      parameters:
      - name: variable
        in: query
        description: The variable that is drawn upward; by default the first
        required: false
        schema:
          type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Diagram'
        required: true
      responses:
        '200':
          description: The picture
          content:
            image/svg+xml:
              schema:
                type: string
        '400':
          description: The request cannot be read
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The API key is missing or unknown
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The web origin or the host name is not allowed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '408':
          description: The body did not arrive in time
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The body is too large
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request is invalid, or past a limit
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: The key is past its rate limit; see Retry-After
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The service is overloaded, or its database is away; see Retry-After
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - key: []
      - {}
  /v1/jobs:
    get:
      tags:
      - jobs
      summary: List this key's jobs
      operationId: list
      parameters:
      - name: limit
        in: query
        description: Jobs in the page; 50 by default.
        required: false
        schema:
          type: integer
          format: int32
          maximum: 1000
          minimum: 1
      - name: after
        in: query
        description: The `next` of the page before.
        required: false
        schema:
          type: string
          format: uuid
      responses:
        '200':
          description: A page of jobs
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page'
        '401':
          description: The API key is missing or unknown
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The web origin or the host name is not allowed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request is invalid, or past a limit
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: The key is past its rate limit; see Retry-After
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The service is overloaded, or its database is away; see Retry-After
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - key: []
      - {}
    post:
      tags:
      - jobs
      summary: Submit a job
      description: Takes the body of /v1/verify, /v1/batch or /v1/solve. Once it is answered, the job is on disk.
      operationId: submit
      parameters:
      - name: tolerance
        in: query
        description: 'The paper''s ε: take exactly the ranks that it gives. By default they are searched for.'
        required: false
        schema:
          type: number
          format: double
          minimum: 0
      - name: method
        in: query
        description: auto (the default), deflation, breadth_one or krawczyk.
        required: false
        schema:
          $ref: '#/components/schemas/Method'
      - name: directions
        in: query
        description: 'The fixed entries of the null vectors: generic (the default) or ones.'
        required: false
        schema:
          $ref: '#/components/schemas/Directions'
      - name: max_perturbation
        in: query
        description: The largest change accepted, relative to the size of the equation changed. By default 1e-8.
        required: false
        schema:
          type: number
          format: double
          minimum: 0
      - name: max_distance
        in: query
        description: The farthest the root may be from the point, relative to max(1, its size). By default 0.1.
        required: false
        schema:
          type: number
          format: double
          minimum: 0
      - name: far
        in: query
        description: Go as far from the point as it takes to find a root. It outranks max_distance.
        required: false
        schema:
          type: boolean
      - name: digits
        in: query
        description: Ask for boxes of radius at most 10^-digits · max(1, |x|). By default, double precision.
        required: false
        schema:
          type: integer
          format: int32
          minimum: 1
      - name: prove
        in: query
        description: Which of isolated, multiplicity, unperturbed and count to spend extra work on. By default all.
        required: false
        schema:
          type: array
          items:
            $ref: '#/components/schemas/Claim'
        explode: false
      - name: augmented_system
        in: query
        description: Whether to include the augmented system, λ and the dual basis. By default, only for one point.
        required: false
        schema:
          type: boolean
      - name: uncertainty
        in: query
        description: The relative error of each number with a decimal point or an exponent. The cluster then holds for every system within it.
        required: false
        schema:
          type: number
          format: double
          minimum: 0
      - name: detail
        in: query
        description: 'full (the default), or brief: no evidence, so it is much smaller and cannot be checked.'
        required: false
        schema:
          $ref: '#/components/schemas/Detail'
      - name: thorough
        in: query
        description: Give a solve some seconds more to prove that it has found every root.
        required: false
        schema:
          type: boolean
      - name: within
        in: query
        description: 'Only real roots, here: real, positive, 0..2*pi for every variable, or x=0..1 for one. Or complex roots, in a rectangle such as z=-1-2i..1+2i. It may be repeated.'
        required: false
        schema:
          type: array
          items:
            type: string
      - name: constraints
        in: query
        description: Only real roots, at which this inequality holds, such as "x + y < 1". It may be repeated.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: rates
        in: query
        description: Equation k is the rate of variable k, so say which roots are stable. Lines such as x' = 1 - x imply it.
        required: false
        schema:
          type: boolean
      - name: Idempotency-Key
        in: header
        description: A repeat of a request under the same key gives the first job
        required: false
        schema:
          type: string
          maxLength: 255
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/JobRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/Files'
          text/plain:
            schema:
              type: string
        required: true
      responses:
        '202':
          description: The job
          headers:
            Location:
              schema:
                type: string
              description: Where to read it
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Accepted'
        '400':
          description: The request cannot be read
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The API key is missing or unknown
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The web origin or the host name is not allowed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '408':
          description: The body did not arrive in time
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The body is too large
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request is invalid, or past a limit
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: The key is past its rate limit; see Retry-After
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The service is overloaded, or its database is away; see Retry-After
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - key: []
      - {}
  /v1/jobs/{id}:
    get:
      tags:
      - jobs
      summary: Read a job
      operationId: read
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: wait
        in: query
        description: Seconds to wait for the job to end. More than 60 count as 60.
        required: false
        schema:
          type: number
          format: double
          minimum: 0
      responses:
        '200':
          description: The job, with its result if it is done
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/JobWithResult'
        '401':
          description: The API key is missing or unknown
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The web origin or the host name is not allowed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such job
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request is invalid, or past a limit
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: The key is past its rate limit; see Retry-After
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The service is overloaded, or its database is away; see Retry-After
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - key: []
      - {}
    delete:
      tags:
      - jobs
      summary: Cancel an unfinished job, or delete a finished one
      operationId: delete
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      responses:
        '200':
          description: It is cancelled, and its computation stops
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/JobWithResult'
        '204':
          description: It had finished, and is deleted
        '401':
          description: The API key is missing or unknown
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The web origin or the host name is not allowed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such job
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request is invalid, or past a limit
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: The key is past its rate limit; see Retry-After
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The service is overloaded, or its database is away; see Retry-After
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - key: []
      - {}
  /v1/jobs/{id}/results:
    get:
      tags:
      - jobs
      summary: Read a range of a done job's results
      operationId: results
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: from
        in: query
        description: The index of the first result; 0 by default.
        required: false
        schema:
          type: integer
          format: int32
          maximum: 4294967295
          minimum: 0
      - name: limit
        in: query
        description: How many results at most; 1000 by default.
        required: false
        schema:
          type: integer
          format: int32
          maximum: 4294967295
          minimum: 0
      responses:
        '200':
          description: Those of the range that the batch has
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Results'
        '401':
          description: The API key is missing or unknown
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The web origin or the host name is not allowed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such job
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request is invalid, or past a limit
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: The key is past its rate limit; see Retry-After
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The service is overloaded, or its database is away; see Retry-After
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - key: []
      - {}
  /v1/solve:
    post:
      tags:
      - proofs
      summary: Find all isolated roots, or all real roots in a region
      description: The body is JSON or a file, with no point. Only `summary.complete` or `region.complete` guarantees that none is missing.
      operationId: solve
      parameters:
      - name: tolerance
        in: query
        description: 'The paper''s ε: take exactly the ranks that it gives. By default they are searched for.'
        required: false
        schema:
          type: number
          format: double
          minimum: 0
      - name: method
        in: query
        description: auto (the default), deflation, breadth_one or krawczyk.
        required: false
        schema:
          $ref: '#/components/schemas/Method'
      - name: directions
        in: query
        description: 'The fixed entries of the null vectors: generic (the default) or ones.'
        required: false
        schema:
          $ref: '#/components/schemas/Directions'
      - name: max_perturbation
        in: query
        description: The largest change accepted, relative to the size of the equation changed. By default 1e-8.
        required: false
        schema:
          type: number
          format: double
          minimum: 0
      - name: max_distance
        in: query
        description: The farthest the root may be from the point, relative to max(1, its size). By default 0.1.
        required: false
        schema:
          type: number
          format: double
          minimum: 0
      - name: far
        in: query
        description: Go as far from the point as it takes to find a root. It outranks max_distance.
        required: false
        schema:
          type: boolean
      - name: digits
        in: query
        description: Ask for boxes of radius at most 10^-digits · max(1, |x|). By default, double precision.
        required: false
        schema:
          type: integer
          format: int32
          minimum: 1
      - name: prove
        in: query
        description: Which of isolated, multiplicity, unperturbed and count to spend extra work on. By default all.
        required: false
        schema:
          type: array
          items:
            $ref: '#/components/schemas/Claim'
        explode: false
      - name: augmented_system
        in: query
        description: Whether to include the augmented system, λ and the dual basis. By default, only for one point.
        required: false
        schema:
          type: boolean
      - name: uncertainty
        in: query
        description: The relative error of each number with a decimal point or an exponent. The cluster then holds for every system within it.
        required: false
        schema:
          type: number
          format: double
          minimum: 0
      - name: detail
        in: query
        description: 'full (the default), or brief: no evidence, so it is much smaller and cannot be checked.'
        required: false
        schema:
          $ref: '#/components/schemas/Detail'
      - name: thorough
        in: query
        description: Give a solve some seconds more to prove that it has found every root.
        required: false
        schema:
          type: boolean
      - name: within
        in: query
        description: 'Only real roots, here: real, positive, 0..2*pi for every variable, or x=0..1 for one. Or complex roots, in a rectangle such as z=-1-2i..1+2i. It may be repeated.'
        required: false
        schema:
          type: array
          items:
            type: string
      - name: constraints
        in: query
        description: Only real roots, at which this inequality holds, such as "x + y < 1". It may be repeated.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: rates
        in: query
        description: Equation k is the rate of variable k, so say which roots are stable. Lines such as x' = 1 - x imply it.
        required: false
        schema:
          type: boolean
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SolveRequest'
          text/plain:
            schema:
              type: string
        required: true
      responses:
        '200':
          description: A result for each root or cluster
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ManyResults'
        '400':
          description: The request cannot be read
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The API key is missing or unknown
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The web origin or the host name is not allowed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '408':
          description: The body did not arrive in time
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The body is too large
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request is invalid, or past a limit
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: The key is past its rate limit; see Retry-After
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The service is overloaded, or its database is away; see Retry-After
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - key: []
      - {}
  /v1/verify:
    post:
      tags:
      - proofs
      summary: Verify one point
      description: Stores nothing. A proof that fails is a 200 with the status `not_verified`.
      operationId: verify
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/VerifyRequest'
        required: true
      responses:
        '200':
          description: What was proved
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/OneResult'
        '400':
          description: The request cannot be read
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The API key is missing or unknown
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The web origin or the host name is not allowed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '408':
          description: The body did not arrive in time
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The body is too large
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request is invalid, or past a limit
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: The key is past its rate limit; see Retry-After
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The service is overloaded, or its database is away; see Retry-After
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - key: []
      - {}
components:
  schemas:
    Accepted:
      type: object
      description: A job that is on disk.
      required:
      - id
      - status
      properties:
        id:
          type: string
        status:
          $ref: '#/components/schemas/JobStatus'
    AnyResults:
      oneOf:
      - $ref: '#/components/schemas/OneResult'
      - $ref: '#/components/schemas/ManyResults'
      - $ref: '#/components/schemas/Diagram'
    Argument:
      type: string
      description: Why there is no other root.
      enum:
      - bezout
      - mixed_volume
      - elimination
      - square_part
    AugmentedSystem:
      type: object
      description: A square system in the canonical grammar.
      required:
      - variables
      - definitions
      - equations
      properties:
        variables:
          type: array
          items:
            type: string
          description: 'The unknowns: x, then λ, then b.'
        definitions:
          type: array
          items:
            $ref: '#/components/schemas/Definition'
          description: Named subexpressions, each in terms of earlier ones.
        equations:
          type: array
          items:
            type: string
          description: The equations.
    Batch:
      type: object
      description: The results for a list of points.
      required:
      - results
      - summary
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/BatchEntry'
          description: One for each point, in order.
        format:
          type:
          - integer
          - 'null'
          format: int32
          description: The version of the format. Those before 3 lack it, and the next two.
          minimum: 0
        variables:
          type:
          - array
          - 'null'
          items:
            type: string
          description: The variables, in order.
        equations:
          type:
          - array
          - 'null'
          items:
            type: string
          description: The given system as it was understood.
        reading:
          oneOf:
          - $ref: '#/components/schemas/Reading'
            description: The same with the user's own names, if that says more.
          - type: 'null'
        summary:
          $ref: '#/components/schemas/Summary'
          description: Counts of them.
        statement:
          type: string
          description: The summary in words. Format 1 lacks it.
        paths:
          oneOf:
          - $ref: '#/components/schemas/Paths'
            description: For a solve, what became of the paths.
          - type: 'null'
        region:
          oneOf:
          - $ref: '#/components/schemas/RegionReport'
            description: For a solve in a region, what is proved of that.
          - type: 'null'
        evidence:
          type: array
          items:
            $ref: '#/components/schemas/Report'
          description: |-
            Results that only a check needs: roots outside the region, clusters that were split, and roots of some of
            the equations at which another does not vanish.
        warnings:
          type: array
          items:
            type: string
          description: Input that had two meanings, or was left out.
    BatchEntry:
      allOf:
      - $ref: '#/components/schemas/Report'
        description: The result.
      - type: object
        properties:
          overlaps:
            type:
            - integer
            - 'null'
            description: The index of the first earlier result whose box of x meets this one's.
            minimum: 0
          inside:
            type:
            - boolean
            - 'null'
            description: For a solve in a region, whether its real roots are in that.
      description: The result for one point of a batch.
    BatchRequest:
      type: object
      required:
      - equations
      - points
      properties:
        augmented_system:
          type:
          - boolean
          - 'null'
          description: Whether to include the augmented system, λ and the dual basis. By default, only for one point.
        constants:
          type:
          - object
          - 'null'
          description: 'Named constants, subexpressions, and functions with names such as `f(x)`. A constant may have an error: `2.05 ± 0.05`.'
          additionalProperties:
            type:
            - number
            - string
        detail:
          oneOf:
          - $ref: '#/components/schemas/Detail'
            description: 'full (the default), or brief: no evidence, so it is much smaller and cannot be checked.'
          - type: 'null'
        digits:
          type:
          - integer
          - 'null'
          format: int32
          description: Ask for boxes of radius at most 10^-digits · max(1, |x|). By default, double precision.
          minimum: 1
        directions:
          oneOf:
          - $ref: '#/components/schemas/Directions'
            description: 'The fixed entries of the null vectors: generic (the default) or ones.'
          - type: 'null'
        equations:
          type: array
          items:
            type: string
          description: Each is an expression that is to vanish, or `lhs = rhs`.
          minItems: 1
        far:
          type:
          - boolean
          - 'null'
          description: Go as far from the point as it takes to find a root. It outranks max_distance.
        max_distance:
          type:
          - number
          - 'null'
          format: double
          description: The farthest the root may be from the point, relative to max(1, its size). By default 0.1.
          minimum: 0
        max_perturbation:
          type:
          - number
          - 'null'
          format: double
          description: The largest change accepted, relative to the size of the equation changed. By default 1e-8.
          minimum: 0
        method:
          oneOf:
          - $ref: '#/components/schemas/Method'
            description: auto (the default), deflation, breadth_one or krawczyk.
          - type: 'null'
        parameters:
          type:
          - object
          - 'null'
          description: Constants to be found, with rough values. With m of them, a root of multiplicity m + 1 is looked for.
          additionalProperties:
            oneOf:
            - type:
              - number
              - string
            - type: array
              items:
                type:
                - number
                - string
              maxItems: 2
              minItems: 2
            - type: object
              required:
              - re
              properties:
                im:
                  type:
                  - number
                  - string
                  - 'null'
                re:
                  type:
                  - number
                  - string
              additionalProperties: false
            description: A number, a constant expression such as `1.5-2i` or `1/3`, `[re, im]` or `{re, im}`.
        points:
          type: array
          items:
            type:
            - array
            - object
            - string
            - number
            - boolean
            - 'null'
          description: Each is a Point. Anything else gets the reason `invalid_point`, and does not fail the others.
        prove:
          type:
          - array
          - 'null'
          items:
            $ref: '#/components/schemas/Claim'
          description: Which of isolated, multiplicity, unperturbed and count to spend extra work on. By default all.
        rates:
          type:
          - boolean
          - 'null'
          description: Whether equation k is the rate of variable k, so that roots are stable or not. Lines such as `x' = 1 - x` imply it.
        thorough:
          type:
          - boolean
          - 'null'
          description: Give a solve some seconds more to prove that it has found every root.
        tolerance:
          type:
          - number
          - 'null'
          format: double
          description: 'The paper''s ε: take exactly the ranks that it gives. By default they are searched for.'
          minimum: 0
        uncertainty:
          type:
          - number
          - 'null'
          format: double
          description: The relative error of each number with a decimal point or an exponent. The cluster then holds for every system within it.
          minimum: 0
        variables:
          type:
          - array
          - 'null'
          items:
            type: string
          description: Their order. By default x2 comes before x10.
      additionalProperties: false
      examples:
      - equations:
        - x^2 + y - 3
        - x + y^2/8 - 3/2
        points:
        - - 1.0003
          - 1.9996
        - - -3
          - -6
    Branch:
      type: object
      description: The way of one root through one range.
      required:
      - range
      - points
      properties:
        range:
          type: integer
          description: The index of its range.
          minimum: 0
        stable:
          type:
          - boolean
          - 'null'
          description: Whether it is stable all along. It is absent without rates, and `null` where it is not proved.
        points:
          type: array
          items:
            type: array
            items:
              type: number
              format: double
          description: Each is the parameter and then the variables. They prove nothing.
    Brief:
      type: object
      description: What was proved about one point, and where. It has no evidence, and does not repeat the system.
      required:
      - format
      - detail
      - status
      properties:
        format:
          type: integer
          format: int32
          description: The version of the format.
          minimum: 0
        detail:
          $ref: '#/components/schemas/Detail'
          description: Always `brief`.
        status:
          $ref: '#/components/schemas/Status'
          description: The verdict.
        statement:
          type: string
          description: In words, for a result that stands alone.
        reason:
          oneOf:
          - $ref: '#/components/schemas/Reason'
            description: Why nothing was proved.
          - type: 'null'
        warnings:
          type: array
          items:
            type: string
          description: As in a full result.
        cluster:
          oneOf:
          - $ref: '#/components/schemas/BriefCluster'
            description: How many roots the given system has nearby, if that was proved.
          - type: 'null'
        errors_left_out:
          type: boolean
          description: Whether errors were stated, and nothing could be proved of the systems within them.
        proved:
          oneOf:
          - $ref: '#/components/schemas/Proved'
            description: What is proved of the root of the perturbed system.
          - type: 'null'
        stable:
          type:
          - boolean
          - 'null'
          description: As in a full result.
        fixed:
          type: array
          items:
            type: string
          description: With `proved.dimension`, the variables that were held.
        inclusion:
          oneOf:
          - $ref: '#/components/schemas/BriefInclusion'
            description: Boxes that hold that root.
          - type: 'null'
    BriefBatch:
      type: object
      description: The results for a list of points or of a solve, with no evidence.
      required:
      - results
      - summary
      - detail
      properties:
        detail:
          $ref: '#/components/schemas/Detail'
        format:
          type:
          - integer
          - 'null'
          format: int32
          description: The version of the format. Those before 3 lack it, and the next two.
          minimum: 0
        paths:
          oneOf:
          - $ref: '#/components/schemas/Paths'
            description: For a solve, what became of the paths.
          - type: 'null'
        region:
          oneOf:
          - $ref: '#/components/schemas/RegionReport'
            description: For a solve in a region, what is proved of that.
          - type: 'null'
        results:
          type: array
          items:
            $ref: '#/components/schemas/BriefEntry'
          description: One for each point, in order.
        statement:
          type: string
          description: The summary in words. Format 1 lacks it.
        summary:
          $ref: '#/components/schemas/Summary'
          description: Counts of them.
        variables:
          type:
          - array
          - 'null'
          items:
            type: string
          description: The variables, in order.
        warnings:
          type: array
          items:
            type: string
          description: Input that had two meanings, or was left out.
    BriefCluster:
      type: object
      description: The given system has exactly `count` complex roots in `inner`, counted with multiplicity.
      required:
      - count
      properties:
        count:
          type: integer
          description: The number of roots.
          minimum: 0
        inner:
          type:
          - array
          - 'null'
          items:
            $ref: '#/components/schemas/Enclosure'
          description: Absent where it is the box of x.
        within_errors:
          type: boolean
          description: Whether every system within the stated errors has as many there.
        one_root:
          type: boolean
          description: Whether those roots are proved to be all one point, whose multiplicity is then the count.
        real:
          type: boolean
          description: Whether that point is proved to be real.
        exact:
          type:
          - array
          - 'null'
          items:
            type: string
          description: Its coordinates in closed form, such as `pi/2`.
        real_only:
          type: boolean
          description: Whether the count is of real roots only, with no multiplicity.
    BriefEntry:
      allOf:
      - $ref: '#/components/schemas/Brief'
      - type: object
        properties:
          inside:
            type:
            - boolean
            - 'null'
          overlaps:
            type:
            - integer
            - 'null'
    BriefInclusion:
      type: object
      description: The boxes of a brief result.
      required:
      - x
      properties:
        x:
          type: array
          items:
            $ref: '#/components/schemas/Enclosure'
          description: The root.
        b:
          type: array
          items:
            $ref: '#/components/schemas/Enclosure'
          description: The user's own parameters, if there are any.
    CheckRequest:
      type: object
      required:
      - equations
      - result
      properties:
        constants:
          type:
          - object
          - 'null'
          description: 'Named constants, subexpressions, and functions with names such as `f(x)`. A constant may have an error: `2.05 ± 0.05`.'
          additionalProperties:
            type:
            - number
            - string
        constraints:
          type:
          - array
          - 'null'
          items:
            type: string
          description: Inequalities with `<`, `<=`, `>`, `>=` or `!=`. They imply real roots.
        equations:
          type: array
          items:
            type: string
          description: Each is an expression that is to vanish, or `lhs = rhs`.
          minItems: 1
        parameters:
          type:
          - object
          - 'null'
          description: Constants to be found, with rough values. With m of them, a root of multiplicity m + 1 is looked for.
          additionalProperties:
            oneOf:
            - type:
              - number
              - string
            - type: array
              items:
                type:
                - number
                - string
              maxItems: 2
              minItems: 2
            - type: object
              required:
              - re
              properties:
                im:
                  type:
                  - number
                  - string
                  - 'null'
                re:
                  type:
                  - number
                  - string
              additionalProperties: false
            description: A number, a constant expression such as `1.5-2i` or `1/3`, `[re, im]` or `{re, im}`.
        rates:
          type:
          - boolean
          - 'null'
          description: Whether equation k is the rate of variable k, so that roots are stable or not. Lines such as `x' = 1 - x` imply it.
        result:
          type: object
          description: A stored result, batch or diagram.
        variables:
          type:
          - array
          - 'null'
          items:
            type: string
          description: Their order. By default x2 comes before x10.
        vary:
          type: object
          description: The one parameter of a diagram, with the two ends of its range.
          additionalProperties:
            type: array
            items:
              type:
              - number
              - string
            maxItems: 2
            minItems: 2
          maxProperties: 1
          minProperties: 1
        within:
          anyOf:
          - oneOf:
            - type: array
              items:
                type:
                - number
                - string
                - 'null'
              maxItems: 2
              minItems: 2
            - type: string
              enum:
              - real
              - positive
            - type: object
              required:
              - re
              - im
              properties:
                im:
                  type: array
                  items:
                    type:
                    - number
                    - string
                    - 'null'
                  maxItems: 2
                  minItems: 2
                re:
                  type: array
                  items:
                    type:
                    - number
                    - string
                    - 'null'
                  maxItems: 2
                  minItems: 2
              additionalProperties: false
            - type: 'null'
          - type: object
            additionalProperties:
              oneOf:
              - type: array
                items:
                  type:
                  - number
                  - string
                  - 'null'
                maxItems: 2
                minItems: 2
              - type: string
                enum:
                - real
                - positive
              - type: object
                required:
                - re
                - im
                properties:
                  im:
                    type: array
                    items:
                      type:
                      - number
                      - string
                      - 'null'
                    maxItems: 2
                    minItems: 2
                  re:
                    type: array
                    items:
                      type:
                      - number
                      - string
                      - 'null'
                    maxItems: 2
                    minItems: 2
                additionalProperties: false
              - type: 'null'
          - type: array
            items:
              oneOf:
              - type: array
                items:
                  type:
                  - number
                  - string
                  - 'null'
                maxItems: 2
                minItems: 2
              - type: string
                enum:
                - real
                - positive
              - type: object
                required:
                - re
                - im
                properties:
                  im:
                    type: array
                    items:
                      type:
                      - number
                      - string
                      - 'null'
                    maxItems: 2
                    minItems: 2
                  re:
                    type: array
                    items:
                      type:
                      - number
                      - string
                      - 'null'
                    maxItems: 2
                    minItems: 2
                additionalProperties: false
              - type: 'null'
          description: 'Only real roots, in this closed box: a pair of bounds by variable, for each in order, or for all; `real`; or `positive`, which is strict. `null` is no bound. With a rectangle for each variable, the roots are the complex ones.'
      additionalProperties: false
      examples:
      - equations:
        - x^2 + y - 3
        - x + y^2/8 - 3/2
        result: {}
    Claim:
      type: string
      description: Something to prove beyond the paper's test.
      enum:
      - isolated
      - multiplicity
      - unperturbed
      - count
    Clearing:
      type: object
      description: 'For a check: a box that has no root, by the behaviour of the equations at a point in it, such as 0/0.'
      required:
      - point
      - box
      properties:
        point:
          type: array
          items:
            type: string
          description: The point, in closed form.
        box:
          type: array
          items:
            $ref: '#/components/schemas/Enclosure'
          description: One for each variable.
    Cluster:
      type: object
      description: |-
        The given system has exactly `count` complex roots in `inner`, counted with multiplicity, and no
        other in `outer`. With `uncertainty` or `equations`, so has every system within those errors.
      required:
      - count
      - inner
      - outer
      properties:
        count:
          type: integer
          description: The number of roots.
          minimum: 0
        inner:
          type: array
          items:
            $ref: '#/components/schemas/Enclosure'
          description: A box for each variable.
        outer:
          type: array
          items:
            $ref: '#/components/schemas/Enclosure'
          description: Boxes that hold those.
        uncertainty:
          type:
          - string
          - 'null'
          description: The relative error of each number with a decimal point or an exponent, as a decimal.
        equations:
          type:
          - array
          - 'null'
          items:
            type: string
          description: The equations with each `±` and each decimal exponent of the request, if the result's own have lost any.
        one_root:
          type: boolean
          description: Whether those roots are proved to be all one point, whose multiplicity is then the count.
        real:
          type: boolean
          description: Whether that point is proved to be real.
        exact:
          type:
          - array
          - 'null'
          items:
            type: string
          description: Its coordinates in closed form, such as `pi/2`.
        real_only:
          type: boolean
          description: Whether the count is of real roots only, with no multiplicity.
    CountSearch:
      type: object
      description: The roots at one value of the parameter.
      required:
      - at
      - search
      properties:
        at:
          type: string
        search:
          $ref: '#/components/schemas/Batch'
    Definition:
      type: object
      description: A named subexpression.
      required:
      - name
      - value
      properties:
        name:
          type: string
          description: The name.
        value:
          type: string
          description: What it stands for.
    Detail:
      type: string
      description: How much a result says.
      enum:
      - full
      - brief
    Diagram:
      type: object
      description: The real roots in a region, for every value of one parameter.
      required:
      - format
      - statement
      - variables
      - parameter
      - vary
      - rates
      - equations
      - within
      - constraints
      - ranges
      - events
      - branches
      - undecided
      properties:
        format:
          type: integer
          format: int32
          description: The version of the format.
          minimum: 0
        detail:
          oneOf:
          - $ref: '#/components/schemas/Detail'
            description: '`brief` if it has no evidence.'
          - type: 'null'
        statement:
          type: string
          description: The ranges in words.
        variables:
          type: array
          items:
            type: string
          description: The variables, in order.
        parameter:
          type: string
          description: The name of the parameter.
        vary:
          type: array
          items:
            type: string
          description: Its lowest and highest value, as decimals that hold the range which was asked for.
        rates:
          type: boolean
          description: Whether equation k is the rate of variable k.
        equations:
          type: array
          items:
            type: string
          description: The given system as it was understood.
        reading:
          oneOf:
          - $ref: '#/components/schemas/Reading'
            description: The same with the user's own names, if that says more.
          - type: 'null'
        within:
          type: object
          description: The closed bounds of each variable and of the parameter, beside `vary`.
          additionalProperties:
            type: array
            items:
              type:
              - string
              - 'null'
          propertyNames:
            type: string
        constraints:
          type: array
          items:
            type: string
          description: The other inequalities.
        ranges:
          type: array
          items:
            $ref: '#/components/schemas/Range'
          description: In order, and disjoint. Between two of them nothing is counted.
        events:
          type: array
          items:
            $ref: '#/components/schemas/Event'
          description: In the order of the parameter.
        branches:
          type: array
          items:
            $ref: '#/components/schemas/Branch'
          description: One for each root of each range.
        undecided:
          type: array
          items:
            $ref: '#/components/schemas/Undecided'
          description: The gaps between ranges that no event explains.
        warnings:
          type: array
          items:
            type: string
          description: Input that had two meanings, or was left out.
        evidence:
          oneOf:
          - $ref: '#/components/schemas/DiagramEvidence'
            description: What checking it needs.
          - type: 'null'
    DiagramEvidence:
      type: object
      description: The searches in the variables and the parameter that a diagram rests on. Checking trusts none of it.
      required:
      - untame
      - singular
      - edges
      - counts
      properties:
        untame:
          type: array
          items:
            $ref: '#/components/schemas/Unresolved'
          description: Boxes in which a branch may end, escape or leave the region.
        singular:
          $ref: '#/components/schemas/Batch'
        hopf:
          oneOf:
          - $ref: '#/components/schemas/Batch'
          - type: 'null'
        edges:
          type: array
          items:
            $ref: '#/components/schemas/EdgeSearch'
        counts:
          type: array
          items:
            $ref: '#/components/schemas/CountSearch'
          description: One for each range.
    DiagramRequest:
      type: object
      required:
      - equations
      - vary
      properties:
        augmented_system:
          type:
          - boolean
          - 'null'
          description: Whether to include the augmented system, λ and the dual basis. By default, only for one point.
        constants:
          type:
          - object
          - 'null'
          description: 'Named constants, subexpressions, and functions with names such as `f(x)`. A constant may have an error: `2.05 ± 0.05`.'
          additionalProperties:
            type:
            - number
            - string
        constraints:
          type:
          - array
          - 'null'
          items:
            type: string
          description: Inequalities with `<`, `<=`, `>`, `>=` or `!=`. They imply real roots.
        detail:
          oneOf:
          - $ref: '#/components/schemas/Detail'
            description: 'full (the default), or brief: no evidence, so it is much smaller and cannot be checked.'
          - type: 'null'
        digits:
          type:
          - integer
          - 'null'
          format: int32
          description: Ask for boxes of radius at most 10^-digits · max(1, |x|). By default, double precision.
          minimum: 1
        directions:
          oneOf:
          - $ref: '#/components/schemas/Directions'
            description: 'The fixed entries of the null vectors: generic (the default) or ones.'
          - type: 'null'
        equations:
          type: array
          items:
            type: string
          description: Each is an expression that is to vanish, or `lhs = rhs`.
          minItems: 1
        far:
          type:
          - boolean
          - 'null'
          description: Go as far from the point as it takes to find a root. It outranks max_distance.
        max_distance:
          type:
          - number
          - 'null'
          format: double
          description: The farthest the root may be from the point, relative to max(1, its size). By default 0.1.
          minimum: 0
        max_perturbation:
          type:
          - number
          - 'null'
          format: double
          description: The largest change accepted, relative to the size of the equation changed. By default 1e-8.
          minimum: 0
        method:
          oneOf:
          - $ref: '#/components/schemas/Method'
            description: auto (the default), deflation, breadth_one or krawczyk.
          - type: 'null'
        parameters:
          type:
          - object
          - 'null'
          description: Constants to be found, with rough values. With m of them, a root of multiplicity m + 1 is looked for.
          additionalProperties:
            oneOf:
            - type:
              - number
              - string
            - type: array
              items:
                type:
                - number
                - string
              maxItems: 2
              minItems: 2
            - type: object
              required:
              - re
              properties:
                im:
                  type:
                  - number
                  - string
                  - 'null'
                re:
                  type:
                  - number
                  - string
              additionalProperties: false
            description: A number, a constant expression such as `1.5-2i` or `1/3`, `[re, im]` or `{re, im}`.
        prove:
          type:
          - array
          - 'null'
          items:
            $ref: '#/components/schemas/Claim'
          description: Which of isolated, multiplicity, unperturbed and count to spend extra work on. By default all.
        rates:
          type:
          - boolean
          - 'null'
          description: Whether equation k is the rate of variable k, so that roots are stable or not. Lines such as `x' = 1 - x` imply it.
        thorough:
          type:
          - boolean
          - 'null'
          description: Give a solve some seconds more to prove that it has found every root.
        tolerance:
          type:
          - number
          - 'null'
          format: double
          description: 'The paper''s ε: take exactly the ranks that it gives. By default they are searched for.'
          minimum: 0
        uncertainty:
          type:
          - number
          - 'null'
          format: double
          description: The relative error of each number with a decimal point or an exponent. The cluster then holds for every system within it.
          minimum: 0
        variables:
          type:
          - array
          - 'null'
          items:
            type: string
          description: Their order. By default x2 comes before x10.
        vary:
          type: object
          description: The one parameter of a diagram, with the two ends of its range.
          additionalProperties:
            type: array
            items:
              type:
              - number
              - string
            maxItems: 2
            minItems: 2
          maxProperties: 1
          minProperties: 1
        within:
          anyOf:
          - oneOf:
            - type: array
              items:
                type:
                - number
                - string
                - 'null'
              maxItems: 2
              minItems: 2
            - type: string
              enum:
              - real
              - positive
            - type: object
              required:
              - re
              - im
              properties:
                im:
                  type: array
                  items:
                    type:
                    - number
                    - string
                    - 'null'
                  maxItems: 2
                  minItems: 2
                re:
                  type: array
                  items:
                    type:
                    - number
                    - string
                    - 'null'
                  maxItems: 2
                  minItems: 2
              additionalProperties: false
            - type: 'null'
          - type: object
            additionalProperties:
              oneOf:
              - type: array
                items:
                  type:
                  - number
                  - string
                  - 'null'
                maxItems: 2
                minItems: 2
              - type: string
                enum:
                - real
                - positive
              - type: object
                required:
                - re
                - im
                properties:
                  im:
                    type: array
                    items:
                      type:
                      - number
                      - string
                      - 'null'
                    maxItems: 2
                    minItems: 2
                  re:
                    type: array
                    items:
                      type:
                      - number
                      - string
                      - 'null'
                    maxItems: 2
                    minItems: 2
                additionalProperties: false
              - type: 'null'
          - type: array
            items:
              oneOf:
              - type: array
                items:
                  type:
                  - number
                  - string
                  - 'null'
                maxItems: 2
                minItems: 2
              - type: string
                enum:
                - real
                - positive
              - type: object
                required:
                - re
                - im
                properties:
                  im:
                    type: array
                    items:
                      type:
                      - number
                      - string
                      - 'null'
                    maxItems: 2
                    minItems: 2
                  re:
                    type: array
                    items:
                      type:
                      - number
                      - string
                      - 'null'
                    maxItems: 2
                    minItems: 2
                additionalProperties: false
              - type: 'null'
          description: 'Only real roots, in this closed box: a pair of bounds by variable, for each in order, or for all; `real`; or `positive`, which is strict. `null` is no bound. With a rectangle for each variable, the roots are the complex ones.'
      additionalProperties: false
      examples:
      - equations:
        - a + x - x^3
        rates: true
        vary:
          a:
          - -1
          - 1
    Directions:
      type: string
      description: The fixed entries of the null vectors.
      enum:
      - generic
      - ones
    DualBasis:
      type: object
      description: |-
        The perturbed system vanishes to order μ on a curve X(t) through the root. The functionals that
        take f to the coefficients of 1, t, …, t^(μ−1) in f(X(t)) are a basis of the local dual space.
      required:
      - curve
      properties:
        curve:
          type: array
          items:
            type: array
            items:
              $ref: '#/components/schemas/Enclosure'
          description: For each power of t from 0, a box for its coefficient in each variable.
    EdgeSearch:
      type: object
      description: The roots at which one of the region's conditions is an equality. Bounds come first among those.
      required:
      - condition
      - search
      properties:
        condition:
          type: integer
          minimum: 0
        search:
          $ref: '#/components/schemas/Batch'
    Enclosure:
      type: object
      description: A rectangle in the complex plane, with decimal bounds that are rounded outward.
      required:
      - name
      - re
      - im
      properties:
        name:
          type: string
          description: The unknown.
        re:
          type: array
          items:
            type: string
          description: The lower and upper bound of its real part.
        im:
          type: array
          items:
            type: string
          description: The lower and upper bound of its imaginary part.
    Event:
      type: object
      description: A real root of this kind is proved to lie in the boxes. It is in the region or on its edge, as far as the boxes can tell.
      required:
      - kind
      - parameter
      - x
      properties:
        kind:
          $ref: '#/components/schemas/EventKind'
          description: What happens there.
        parameter:
          type: array
          items:
            type: string
          description: The lower and upper bound of the parameter.
        exact:
          type:
          - string
          - 'null'
          description: The parameter's exact value, such as `470/19`, where that is proved and short.
        x:
          type: array
          items:
            $ref: '#/components/schemas/Extent'
          description: The box of each variable.
    EventKind:
      type: string
      description: The kind of an event.
      enum:
      - fold
      - singular
      - hopf
      - edge
    Extent:
      type: object
      description: A real interval with both its ends.
      required:
      - name
      - re
      properties:
        name:
          type: string
          description: The variable.
        re:
          type: array
          items:
            type: string
          description: Its lower and upper bound, as decimals.
    Files:
      type: object
      required:
      - system
      properties:
        points:
          type: string
          format: binary
        system:
          type: string
          format: binary
    Held:
      type: object
      description: A variable, from 0, and the real and imaginary part of its value as decimals.
      required:
      - variable
      - value
      properties:
        variable:
          type: integer
          minimum: 0
        value:
          type: array
          items:
            type: string
    Inclusion:
      type: object
      description: Boxes that hold the solution of the augmented system.
      required:
      - x
      - b
      properties:
        x:
          type: array
          items:
            $ref: '#/components/schemas/Enclosure'
          description: The root.
        b:
          type: array
          items:
            $ref: '#/components/schemas/Enclosure'
          description: The perturbation, or the parameters that were to be found.
        lambda:
          type:
          - array
          - 'null'
          items:
            $ref: '#/components/schemas/Enclosure'
          description: The other unknowns, if the augmented system was asked for.
        fits_doubles:
          type:
          - boolean
          - 'null'
          description: Whether every claim still holds with each bound read as the nearest double. Format 1 lacks it.
    Job:
      type: object
      description: A job, without its result.
      required:
      - id
      - status
      - progress
      - attempts
      - created_at
      properties:
        id:
          type: string
        status:
          $ref: '#/components/schemas/JobStatus'
        progress:
          $ref: '#/components/schemas/Progress'
        attempts:
          type: integer
          format: int64
          description: How often it has been started, not counting starts that a shutdown put back.
        created_at:
          type: string
          format: date-time
        started_at:
          type:
          - string
          - 'null'
          format: date-time
          description: When the latest attempt began.
        finished_at:
          type:
          - string
          - 'null'
          format: date-time
        error:
          type:
          - string
          - 'null'
          description: Why it failed.
    JobRequest:
      oneOf:
      - $ref: '#/components/schemas/VerifyRequest'
      - $ref: '#/components/schemas/BatchRequest'
      - $ref: '#/components/schemas/SolveRequest'
      - $ref: '#/components/schemas/DiagramRequest'
    JobStatus:
      type: string
      description: Where a job stands.
      enum:
      - queued
      - running
      - done
      - failed
      - cancelled
    JobWithResult:
      allOf:
      - $ref: '#/components/schemas/Job'
      - type: object
        required:
        - result
        properties:
          result:
            oneOf:
            - type: 'null'
            - $ref: '#/components/schemas/OneResult'
            - $ref: '#/components/schemas/ManyResults'
            - $ref: '#/components/schemas/Diagram'
    ManyResults:
      oneOf:
      - allOf:
        - $ref: '#/components/schemas/Batch'
        - type: object
          properties:
            detail:
              type: 'null'
      - $ref: '#/components/schemas/BriefBatch'
    Method:
      type: string
      description: How to deflate.
      enum:
      - auto
      - deflation
      - breadth_one
      - krawczyk
    Multiple:
      type: object
      description: An equation, from 0, times a whole number or a fraction.
      required:
      - equation
      - factor
      properties:
        equation:
          type: integer
          minimum: 0
        factor:
          type: string
    Multiplicity:
      type: object
      description: Bounds on a multiplicity. That of a root that is not isolated is infinite.
      required:
      - min
      properties:
        min:
          type: integer
          description: The lower bound.
          minimum: 0
        max:
          type:
          - integer
          - 'null'
          description: The upper bound, if one was proved.
          minimum: 0
    OneResult:
      oneOf:
      - $ref: '#/components/schemas/Report'
      - $ref: '#/components/schemas/Brief'
    Page:
      type: object
      description: Jobs, newest first.
      required:
      - jobs
      properties:
        jobs:
          type: array
          items:
            $ref: '#/components/schemas/Job'
        next:
          type:
          - string
          - 'null'
          description: The `after` of the next page, if there is one.
    Paths:
      type: object
      description: What became of the paths of a solve. Beyond their total, this is a diagnosis and not a proof.
      required:
      - total
      - at_infinity
      - unresolved
      properties:
        total:
          type: integer
          description: About the mixed volume, or the product of the degrees.
          minimum: 0
        at_infinity:
          type: integer
          description: Those that seemed to go to infinity, or to a pole.
          minimum: 0
        unresolved:
          type: integer
          description: Those that neither did, nor are accounted for by an isolated root that was proved.
          minimum: 0
        on_curves:
          type: integer
          description: Those among the unresolved that seemed to end on a curve or surface of roots.
          minimum: 0
    Period:
      type: object
      description: A point is a root just when it is one with this variable moved by `length`. The results are those between `from` and `to`.
      required:
      - variable
      - length
      - from
      - to
      - includes_from
      properties:
        variable:
          type: string
          description: The variable.
        length:
          type: string
          description: In closed form, like the next two. It need not be the shortest.
        from:
          type: string
          description: The lower end of the period that was searched.
        to:
          type: string
          description: The upper end.
        includes_from:
          type: boolean
          description: Whether the lower end belongs to it. If not, the upper one does.
    PerturbedSystem:
      type: object
      description: The given system less the terms in b.
      required:
      - parameters
      - equations
      - bound
      properties:
        parameters:
          type: array
          items:
            type: string
          description: The names of the b.
        equations:
          type: array
          items:
            type: string
          description: The equations, in the canonical grammar.
        bound:
          type: string
          description: A proved bound on the size of every b, in decimal.
    Point:
      oneOf:
      - type: array
        items:
          oneOf:
          - type:
            - number
            - string
          - type: array
            items:
              type:
              - number
              - string
            maxItems: 2
            minItems: 2
          - type: object
            required:
            - re
            properties:
              im:
                type:
                - number
                - string
                - 'null'
              re:
                type:
                - number
                - string
            additionalProperties: false
          description: A number, a constant expression such as `1.5-2i` or `1/3`, `[re, im]` or `{re, im}`.
      - type: object
        additionalProperties:
          oneOf:
          - type:
            - number
            - string
          - type: array
            items:
              type:
              - number
              - string
            maxItems: 2
            minItems: 2
          - type: object
            required:
            - re
            properties:
              im:
                type:
                - number
                - string
                - 'null'
              re:
                type:
                - number
                - string
            additionalProperties: false
          description: A number, a constant expression such as `1.5-2i` or `1/3`, `[re, im]` or `{re, im}`.
      description: A list in the order of the variables, or an object by their names.
    Problem:
      type: object
      description: Why a request was refused (RFC 9457).
      required:
      - type
      - title
      - status
      - detail
      properties:
        type:
          type: string
          description: 'Always `about:blank`: the status says what kind of problem it is.'
        title:
          type: string
          description: The name of the status.
        status:
          type: integer
          format: int32
          description: The HTTP status.
          minimum: 0
        detail:
          type: string
          description: The cause and the place.
    Progress:
      type: object
      description: How many of a job's points are finished.
      required:
      - done
      - total
      properties:
        done:
          type: integer
          format: int64
        total:
          type: integer
          format: int64
    Proved:
      type: object
      description: |-
        What is proved of the root of the perturbed system. True and false are both proved; an absent
        value is not decided.
      required:
      - multiplicity
      properties:
        real:
          type:
          - boolean
          - 'null'
          description: Whether the root is real.
        isolated:
          type:
          - boolean
          - 'null'
          description: Whether no other root is arbitrarily near.
        multiplicity:
          $ref: '#/components/schemas/Multiplicity'
          description: Bounds on its multiplicity.
        unperturbed:
          type:
          - boolean
          - 'null'
          description: Whether b is exactly 0, so that everything holds for the given system.
        dimension:
          type:
          - integer
          - 'null'
          description: About the root, the roots of the given system form a smooth set of this dimension.
          minimum: 0
    Range:
      type: object
      description: For every value from `from` to `to`, the region has exactly `roots` real roots, and all are simple.
      required:
      - from
      - to
      - roots
      properties:
        from:
          type: string
          description: The lowest value, as a decimal.
        to:
          type: string
          description: The highest.
        roots:
          type: integer
          description: The number of roots.
          minimum: 0
        stable:
          type:
          - integer
          - 'null'
          description: Exactly so many of them are stable. It is absent without rates, and `null` where it is not proved.
          minimum: 0
    Reading:
      type: object
      description: How the request was read. With the same variables, it is itself a request for the same equations.
      required:
      - values
      - equations
      properties:
        values:
          type: array
          items:
            $ref: '#/components/schemas/Definition'
          description: The values and the functions that the equations use. A function's name is like `f(x)`.
        equations:
          type: array
          items:
            type: string
          description: The equations, with those names and with their `=`. One that has no `=` is to vanish, and so is a rate.
    Reason:
      type: object
      description: Why nothing was proved.
      required:
      - code
      - message
      properties:
        code:
          $ref: '#/components/schemas/ReasonCode'
          description: The kind of failure.
        message:
          type: string
          description: What was tried, and what to do.
        retry_with:
          oneOf:
          - $ref: '#/components/schemas/RetryWith'
            description: Options with which the same request is verified, where they ruled a root out.
          - type: 'null'
    ReasonCode:
      type: string
      description: The kind of failure. It is a diagnosis, not a proof.
      enum:
      - no_root_near
      - perturbation_too_large
      - probably_not_isolated
      - limit_reached
      - method_not_applicable
      - proof_failed
      - invalid_point
      - not_analytic
      - parameters_do_not_unfold
      - equation_refuted
      - equation_undecided
      - not_smooth
    RegionReport:
      type: object
      description: |-
        Every real root in the region lies in a result's `cluster.inner`, or in an `unresolved` box. Only points at which
        every function has a real value count. With `imaginary`, the roots are the complex ones.
      required:
      - roots
      - unresolved
      - within
      - constraints
      - checksum
      properties:
        complete:
          type:
          - boolean
          - 'null'
          description: '`true` if nothing is unresolved, and otherwise not decided.'
        roots:
          $ref: '#/components/schemas/RootCount'
          description: Bounds on the number of distinct roots in the region.
        listed:
          oneOf:
          - $ref: '#/components/schemas/RootCount'
            description: 'With roots in `periods` or `stretches`: the same for those that are in one period and in no stretch.'
          - type: 'null'
        periods:
          type: array
          items:
            $ref: '#/components/schemas/Period'
          description: The variables in which the roots repeat.
        stretches:
          type: array
          items:
            $ref: '#/components/schemas/Stretch'
          description: Intervals of roots, in one variable.
        unresolved:
          type: array
          items:
            $ref: '#/components/schemas/Unresolved'
          description: Boxes that may hold other roots.
        within:
          type: object
          description: The closed bounds of each variable, as they were understood.
          additionalProperties:
            type: array
            items:
              type:
              - string
              - 'null'
          propertyNames:
            type: string
        imaginary:
          type: object
          description: For rectangles, the bounds of each imaginary part. Those in `within` are then of the real parts.
          additionalProperties:
            type: array
            items:
              type: string
          propertyNames:
            type: string
        constraints:
          type: array
          items:
            type: string
          description: The other inequalities.
        uncertainty:
          type:
          - string
          - 'null'
          description: As in a cluster. With this or the next, all holds for every system within those errors.
        equations:
          type:
          - array
          - 'null'
          items:
            type: string
          description: As in a cluster.
        complete_by:
          oneOf:
          - $ref: '#/components/schemas/Argument'
            description: If the results and the evidence have every complex root, the argument for that. Then nothing was left to exclude.
          - type: 'null'
        clearings:
          type: array
          items:
            $ref: '#/components/schemas/Clearing'
          description: Evidence that only a check needs.
        checksum:
          type: string
          description: Of the bounds and the constraints. It shows edits that leave the claims true.
    Report:
      type: object
      description: |-
        What was proved about one point. The parts that claim something are there only if it was
        verified.
      required:
      - format
      - status
      - statement
      - method
      - variables
      - equations
      - corank_trace
      - steps
      properties:
        format:
          type: integer
          format: int32
          description: The version of this format.
          minimum: 0
        status:
          $ref: '#/components/schemas/Status'
          description: The verdict.
        statement:
          type: string
          description: Exactly what was proved, and of which system, in plain words.
        reason:
          oneOf:
          - $ref: '#/components/schemas/Reason'
            description: Why nothing was proved.
          - type: 'null'
        warnings:
          type: array
          items:
            type: string
          description: Input that had two meanings, or was left out.
        cluster:
          oneOf:
          - $ref: '#/components/schemas/Cluster'
            description: How many roots the given system has nearby, if that was proved.
          - type: 'null'
        errors_left_out:
          type: boolean
          description: Whether errors were stated, and nothing could be proved of the systems within them.
        proved:
          oneOf:
          - $ref: '#/components/schemas/Proved'
            description: What is proved of the root of the perturbed system.
          - type: 'null'
        stable:
          type:
          - boolean
          - 'null'
          description: 'For a simple real root of rates: whether every eigenvalue has a negative real part, or `null` if that is not proved.'
        fixed:
          type: array
          items:
            type: string
          description: With `proved.dimension`, the variables that were held.
        method:
          $ref: '#/components/schemas/Method'
          description: The method that made the augmented system.
        variables:
          type: array
          items:
            type: string
          description: The variables, in order.
        parameters:
          type: array
          items:
            type: string
          description: The constants that were to be found. They take the place of b.
        equations:
          type: array
          items:
            type: string
          description: The given system as it was understood, in the canonical grammar.
        reading:
          oneOf:
          - $ref: '#/components/schemas/Reading'
            description: The same with the user's own names, if that says more. A result in a batch leaves it to the batch.
          - type: 'null'
        corank_trace:
          type: array
          items:
            type: integer
            minimum: 0
          description: The corank before each step of deflation, and last 0. A numerical decision, not proved.
        steps:
          type: array
          items:
            $ref: '#/components/schemas/Step'
          description: One for each entry of the trace. Not proved.
        perturbed_system:
          oneOf:
          - $ref: '#/components/schemas/PerturbedSystem'
            description: The system that has the root.
          - type: 'null'
        augmented_system:
          oneOf:
          - $ref: '#/components/schemas/AugmentedSystem'
            description: The square system whose regular solution was proved.
          - type: 'null'
        inclusion:
          oneOf:
          - $ref: '#/components/schemas/Inclusion'
            description: Boxes that hold that solution.
          - type: 'null'
        dual_basis:
          oneOf:
          - $ref: '#/components/schemas/DualBasis'
            description: A basis of the root's local dual space, for breadth one and with the augmented system.
          - type: 'null'
        witness:
          oneOf:
          - $ref: '#/components/schemas/Witness'
            description: What checking this result needs.
          - type: 'null'
        square_part:
          oneOf:
          - $ref: '#/components/schemas/SquarePart'
            description: In place of that, where the system is not square or its equations depend on each other.
          - type: 'null'
    Results:
      type: object
      required:
      - results
      properties:
        results:
          type: array
          items:
            oneOf:
            - $ref: '#/components/schemas/BatchEntry'
            - $ref: '#/components/schemas/BriefEntry'
    RetryWith:
      type: object
      description: Options to merge into a request.
      properties:
        max_distance:
          type:
          - number
          - 'null'
          format: double
          description: A larger `max_distance`.
        max_perturbation:
          type:
          - number
          - 'null'
          format: double
          description: A larger `max_perturbation`.
        method:
          oneOf:
          - $ref: '#/components/schemas/Method'
            description: Another `method`.
          - type: 'null'
    RootCount:
      type: object
      description: Bounds on a number of roots.
      required:
      - min
      properties:
        min:
          type: integer
          description: The lower bound.
          minimum: 0
        max:
          type:
          - integer
          - 'null'
          description: The upper bound, if the region is complete.
          minimum: 0
    Side:
      type: object
      description: A real interval, or a rectangle.
      required:
      - name
      - re
      properties:
        name:
          type: string
          description: The variable.
        re:
          type: array
          items:
            type:
            - string
            - 'null'
          description: Its lower and upper bound as decimals, where it has one.
        im:
          type:
          - array
          - 'null'
          items:
            type:
            - string
            - 'null'
          description: The same for its imaginary part, in a rectangle.
    SolveRequest:
      type: object
      required:
      - equations
      properties:
        augmented_system:
          type:
          - boolean
          - 'null'
          description: Whether to include the augmented system, λ and the dual basis. By default, only for one point.
        constants:
          type:
          - object
          - 'null'
          description: 'Named constants, subexpressions, and functions with names such as `f(x)`. A constant may have an error: `2.05 ± 0.05`.'
          additionalProperties:
            type:
            - number
            - string
        constraints:
          type:
          - array
          - 'null'
          items:
            type: string
          description: Inequalities with `<`, `<=`, `>`, `>=` or `!=`. They imply real roots.
        detail:
          oneOf:
          - $ref: '#/components/schemas/Detail'
            description: 'full (the default), or brief: no evidence, so it is much smaller and cannot be checked.'
          - type: 'null'
        digits:
          type:
          - integer
          - 'null'
          format: int32
          description: Ask for boxes of radius at most 10^-digits · max(1, |x|). By default, double precision.
          minimum: 1
        directions:
          oneOf:
          - $ref: '#/components/schemas/Directions'
            description: 'The fixed entries of the null vectors: generic (the default) or ones.'
          - type: 'null'
        equations:
          type: array
          items:
            type: string
          description: Each is an expression that is to vanish, or `lhs = rhs`.
          minItems: 1
        far:
          type:
          - boolean
          - 'null'
          description: Go as far from the point as it takes to find a root. It outranks max_distance.
        max_distance:
          type:
          - number
          - 'null'
          format: double
          description: The farthest the root may be from the point, relative to max(1, its size). By default 0.1.
          minimum: 0
        max_perturbation:
          type:
          - number
          - 'null'
          format: double
          description: The largest change accepted, relative to the size of the equation changed. By default 1e-8.
          minimum: 0
        method:
          oneOf:
          - $ref: '#/components/schemas/Method'
            description: auto (the default), deflation, breadth_one or krawczyk.
          - type: 'null'
        parameters:
          type:
          - object
          - 'null'
          description: Constants to be found, with rough values. With m of them, a root of multiplicity m + 1 is looked for.
          additionalProperties:
            oneOf:
            - type:
              - number
              - string
            - type: array
              items:
                type:
                - number
                - string
              maxItems: 2
              minItems: 2
            - type: object
              required:
              - re
              properties:
                im:
                  type:
                  - number
                  - string
                  - 'null'
                re:
                  type:
                  - number
                  - string
              additionalProperties: false
            description: A number, a constant expression such as `1.5-2i` or `1/3`, `[re, im]` or `{re, im}`.
        prove:
          type:
          - array
          - 'null'
          items:
            $ref: '#/components/schemas/Claim'
          description: Which of isolated, multiplicity, unperturbed and count to spend extra work on. By default all.
        rates:
          type:
          - boolean
          - 'null'
          description: Whether equation k is the rate of variable k, so that roots are stable or not. Lines such as `x' = 1 - x` imply it.
        thorough:
          type:
          - boolean
          - 'null'
          description: Give a solve some seconds more to prove that it has found every root.
        tolerance:
          type:
          - number
          - 'null'
          format: double
          description: 'The paper''s ε: take exactly the ranks that it gives. By default they are searched for.'
          minimum: 0
        uncertainty:
          type:
          - number
          - 'null'
          format: double
          description: The relative error of each number with a decimal point or an exponent. The cluster then holds for every system within it.
          minimum: 0
        variables:
          type:
          - array
          - 'null'
          items:
            type: string
          description: Their order. By default x2 comes before x10.
        within:
          anyOf:
          - oneOf:
            - type: array
              items:
                type:
                - number
                - string
                - 'null'
              maxItems: 2
              minItems: 2
            - type: string
              enum:
              - real
              - positive
            - type: object
              required:
              - re
              - im
              properties:
                im:
                  type: array
                  items:
                    type:
                    - number
                    - string
                    - 'null'
                  maxItems: 2
                  minItems: 2
                re:
                  type: array
                  items:
                    type:
                    - number
                    - string
                    - 'null'
                  maxItems: 2
                  minItems: 2
              additionalProperties: false
            - type: 'null'
          - type: object
            additionalProperties:
              oneOf:
              - type: array
                items:
                  type:
                  - number
                  - string
                  - 'null'
                maxItems: 2
                minItems: 2
              - type: string
                enum:
                - real
                - positive
              - type: object
                required:
                - re
                - im
                properties:
                  im:
                    type: array
                    items:
                      type:
                      - number
                      - string
                      - 'null'
                    maxItems: 2
                    minItems: 2
                  re:
                    type: array
                    items:
                      type:
                      - number
                      - string
                      - 'null'
                    maxItems: 2
                    minItems: 2
                additionalProperties: false
              - type: 'null'
          - type: array
            items:
              oneOf:
              - type: array
                items:
                  type:
                  - number
                  - string
                  - 'null'
                maxItems: 2
                minItems: 2
              - type: string
                enum:
                - real
                - positive
              - type: object
                required:
                - re
                - im
                properties:
                  im:
                    type: array
                    items:
                      type:
                      - number
                      - string
                      - 'null'
                    maxItems: 2
                    minItems: 2
                  re:
                    type: array
                    items:
                      type:
                      - number
                      - string
                      - 'null'
                    maxItems: 2
                    minItems: 2
                additionalProperties: false
              - type: 'null'
          description: 'Only real roots, in this closed box: a pair of bounds by variable, for each in order, or for all; `real`; or `positive`, which is strict. `null` is no bound. With a rectangle for each variable, the roots are the complex ones.'
      additionalProperties: false
      examples:
      - equations:
        - x^2 + y - 3
        - x + y^2/8 - 3/2
    SquarePart:
      type: object
      description: A square system that is made from the given one, and the result for that. Checking trusts none of it.
      required:
      - combinations
      - result
      properties:
        combinations:
          type: array
          items:
            type: array
            items:
              $ref: '#/components/schemas/Multiple'
          description: Its first equations, each a sum of given ones.
        held:
          type: array
          items:
            $ref: '#/components/schemas/Held'
          description: The others each hold a variable at a value.
        result:
          $ref: '#/components/schemas/Report'
          description: Its `statement` is left empty, since it would not be of the given system.
    Status:
      type: string
      description: The verdict.
      enum:
      - singular
      - regular
      - not_verified
      - real_only
    Step:
      type: object
      description: One rank decision.
      required:
      - size
      - corank
      - singular_values
      - estimated
      - columns
      - rows
      - direction
      properties:
        size:
          type: integer
          description: The order of the Jacobian.
          minimum: 0
        corank:
          type: integer
          description: Its corank.
          minimum: 0
        singular_values:
          type: array
          items:
            type: number
            format: double
          description: Its singular values near the start, in increasing order.
        estimated:
          type: boolean
          description: Whether those are only rough estimates of the smallest, as for a large Jacobian.
        columns:
          type: array
          items:
            type: string
          description: The variables whose entries of the null vector are fixed.
        rows:
          type: array
          items:
            type: integer
            minimum: 0
          description: The equations that are perturbed, from 0.
        direction:
          type: array
          items:
            type: number
            format: double
          description: The fixed entries.
    Stretch:
      type: object
      description: Every point of the region between `from` and `to` is a root, but for those in `except`.
      required:
      - except
      - breaks
      - reach
      properties:
        from:
          type:
          - string
          - 'null'
          description: In closed form, or `null` where the roots go on as far as the region.
        to:
          type:
          - string
          - 'null'
          description: The same for the upper end.
        except:
          type: array
          items:
            type: string
          description: The points that are no roots. Either end may be among them.
        breaks:
          type: array
          items:
            type: string
          description: 'For a check: the points between which the equations are analytic, with the ends.'
        reach:
          type: number
          format: double
          description: 'For a check: how far from each the equations were expanded.'
    Summary:
      type: object
      description: |-
        Counts of a batch's results. Those of roots are proved lower bounds for the given system, and a
        root of a perturbed system is in none of them.
      required:
      - points
      - singular
      - regular
      - not_verified
      - distinct
      - real
      properties:
        points:
          type: integer
          description: All results.
          minimum: 0
        singular:
          type: integer
          description: Those that are `singular`.
          minimum: 0
        regular:
          type: integer
          description: Those that are `regular`.
          minimum: 0
        not_verified:
          type: integer
          description: Those that are `not_verified`.
          minimum: 0
        real_only:
          type: integer
          description: Those that are `real_only`.
          minimum: 0
        nearby_only:
          type: integer
          description: Verified results that prove nothing of the given system, only of a nearby one.
          minimum: 0
        not_proved_isolated:
          type: integer
          description: Verified results whose root is not proved to be isolated.
          minimum: 0
        distinct:
          type: integer
          description: Distinct roots.
          minimum: 0
        real:
          type: integer
          description: Distinct real roots.
          minimum: 0
        not_real:
          type: integer
          description: Distinct roots that are not real.
          minimum: 0
        positive:
          type: integer
          description: Distinct roots whose coordinates are all positive.
          minimum: 0
        with_multiplicity:
          type: integer
          description: Isolated roots, each as often as its multiplicity.
          minimum: 0
        complete:
          type:
          - boolean
          - 'null'
          description: '`true` if it is proved that there is no other root, and otherwise not decided.'
        complete_by:
          oneOf:
          - $ref: '#/components/schemas/Argument'
            description: The argument for that.
          - type: 'null'
        distinct_is_exact:
          type: boolean
          description: Whether the system has exactly `distinct` roots.
        within_errors:
          oneOf:
          - $ref: '#/components/schemas/WithinErrors'
            description: If errors were stated, what holds within them. The rest is of the system as written.
          - type: 'null'
    Undecided:
      type: object
      description: A stretch of the parameter in which nothing is counted.
      required:
      - from
      - to
      - reason
      properties:
        from:
          type: string
          description: The lowest value, as a decimal.
        to:
          type: string
          description: The highest.
        reason:
          type: string
          description: The likely cause. It is a diagnosis, not a proof.
    Unresolved:
      type: object
      description: A box whose roots are not among the results.
      required:
      - box
      - reason
      properties:
        box:
          type: array
          items:
            $ref: '#/components/schemas/Side'
          description: One for each variable.
        reason:
          type: string
          description: The likely cause. It is a diagnosis, not a proof.
        described:
          type: boolean
          description: Whether its roots are known all the same, by `periods` or `stretches`.
    Verdict:
      type: object
      description: The outcome of [`System::check`](crate::System::check).
      required:
      - valid
      properties:
        valid:
          type: boolean
          description: Whether every claim in the result has been proved again, of this system.
        reason:
          type:
          - string
          - 'null'
          description: If not, the first thing that was wrong.
    VerifyRequest:
      type: object
      required:
      - equations
      - point
      properties:
        augmented_system:
          type:
          - boolean
          - 'null'
          description: Whether to include the augmented system, λ and the dual basis. By default, only for one point.
        constants:
          type:
          - object
          - 'null'
          description: 'Named constants, subexpressions, and functions with names such as `f(x)`. A constant may have an error: `2.05 ± 0.05`.'
          additionalProperties:
            type:
            - number
            - string
        detail:
          oneOf:
          - $ref: '#/components/schemas/Detail'
            description: 'full (the default), or brief: no evidence, so it is much smaller and cannot be checked.'
          - type: 'null'
        digits:
          type:
          - integer
          - 'null'
          format: int32
          description: Ask for boxes of radius at most 10^-digits · max(1, |x|). By default, double precision.
          minimum: 1
        directions:
          oneOf:
          - $ref: '#/components/schemas/Directions'
            description: 'The fixed entries of the null vectors: generic (the default) or ones.'
          - type: 'null'
        equations:
          type: array
          items:
            type: string
          description: Each is an expression that is to vanish, or `lhs = rhs`.
          minItems: 1
        far:
          type:
          - boolean
          - 'null'
          description: Go as far from the point as it takes to find a root. It outranks max_distance.
        max_distance:
          type:
          - number
          - 'null'
          format: double
          description: The farthest the root may be from the point, relative to max(1, its size). By default 0.1.
          minimum: 0
        max_perturbation:
          type:
          - number
          - 'null'
          format: double
          description: The largest change accepted, relative to the size of the equation changed. By default 1e-8.
          minimum: 0
        method:
          oneOf:
          - $ref: '#/components/schemas/Method'
            description: auto (the default), deflation, breadth_one or krawczyk.
          - type: 'null'
        parameters:
          type:
          - object
          - 'null'
          description: Constants to be found, with rough values. With m of them, a root of multiplicity m + 1 is looked for.
          additionalProperties:
            oneOf:
            - type:
              - number
              - string
            - type: array
              items:
                type:
                - number
                - string
              maxItems: 2
              minItems: 2
            - type: object
              required:
              - re
              properties:
                im:
                  type:
                  - number
                  - string
                  - 'null'
                re:
                  type:
                  - number
                  - string
              additionalProperties: false
            description: A number, a constant expression such as `1.5-2i` or `1/3`, `[re, im]` or `{re, im}`.
        point:
          $ref: '#/components/schemas/Point'
        prove:
          type:
          - array
          - 'null'
          items:
            $ref: '#/components/schemas/Claim'
          description: Which of isolated, multiplicity, unperturbed and count to spend extra work on. By default all.
        rates:
          type:
          - boolean
          - 'null'
          description: Whether equation k is the rate of variable k, so that roots are stable or not. Lines such as `x' = 1 - x` imply it.
        thorough:
          type:
          - boolean
          - 'null'
          description: Give a solve some seconds more to prove that it has found every root.
        tolerance:
          type:
          - number
          - 'null'
          format: double
          description: 'The paper''s ε: take exactly the ranks that it gives. By default they are searched for.'
          minimum: 0
        uncertainty:
          type:
          - number
          - 'null'
          format: double
          description: The relative error of each number with a decimal point or an exponent. The cluster then holds for every system within it.
          minimum: 0
        variables:
          type:
          - array
          - 'null'
          items:
            type: string
          description: Their order. By default x2 comes before x10.
      additionalProperties: false
      examples:
      - equations:
        - x^2 + y - 3
        - x + y^2/8 - 3/2
        point:
        - 1.0003
        - 1.9996
    WithinErrors:
      type: object
      description: Lower bounds that hold for every system within the stated errors.
      required:
      - distinct
      - with_multiplicity
      properties:
        distinct:
          type: integer
          description: Distinct roots.
          minimum: 0
        with_multiplicity:
          type: integer
          description: Isolated roots, each as often as its multiplicity.
          minimum: 0
        complete:
          type:
          - boolean
          - 'null'
          description: '`true` if it is proved that there is no other root, and otherwise not decided.'
    Witness:
      type: object
      description: The evidence for a result. Checking trusts none of it.
      required:
      - real
      - factors
      - anchors
      - centre
      - residual_bits
      - jacobian_bits
      - checksum
      properties:
        real:
          type: boolean
          description: Whether the test ran over the reals.
        factors:
          type: array
          items:
            $ref: '#/components/schemas/WitnessFactor'
          description: The variables of the truncated algebra.
        anchors:
          type: array
          items:
            type: array
            items:
              type: number
              format: double
          description: For each column of the first factor, the point that its powers are centred on, as `[re, im]`.
        centre:
          type: array
          items:
            type: string
          description: x, λ and b. `3p-2` is 3 · 2⁻², and a comma comes before an imaginary part.
        radii:
          type: array
          items:
            type: integer
            format: int32
          description: |-
            The radius of the region for each of those, as a power of 2. Format 1 lacks it, and all below
            that may be absent.
        residual_bits:
          type: integer
          format: int32
          description: The precision of the residual.
          minimum: 0
        jacobian_bits:
          type: integer
          format: int32
          description: The precision of the Jacobian.
          minimum: 0
        jacobian_order:
          type: integer
          description: The order of the Taylor models that enclosed the Jacobian, if any did.
          minimum: 0
        exact:
          oneOf:
          - $ref: '#/components/schemas/WitnessExact'
            description: The solution in algebraic numbers.
          - type: 'null'
        isolated_at_infinity:
          type: boolean
          description: Whether the forms of top degree prove isolation.
        isolated_at_order:
          type: integer
          description: The order of a Macaulay matrix that proves it.
          minimum: 0
        inner:
          oneOf:
          - $ref: '#/components/schemas/WitnessRegion'
            description: Where the cluster has at least its count, unless the root's multiplicity shows that.
          - type: 'null'
        outer:
          oneOf:
          - $ref: '#/components/schemas/WitnessRegion'
            description: Where it has at most its count, unless it is a simple root.
          - type: 'null'
        checksum:
          type: string
          description: A checksum of the boxes and the statement. It shows edits that leave them true.
    WitnessExact:
      type: object
      description: An element of the tower is its coordinates, as fractions with spaces between them.
      required:
      - bits
      - unknowns
      properties:
        bits:
          type: integer
          format: int32
          description: The precision of the generators.
          minimum: 0
        generators:
          type: array
          items:
            $ref: '#/components/schemas/WitnessGenerator'
        square_roots:
          type: array
          items:
            type: string
          description: Every square root that the system has, and i if it has that.
        unknowns:
          type: array
          items:
            type: string
          description: x, λ and b.
    WitnessFactor:
      type: object
      description: One variable t of the algebra, with t^order = 0.
      required:
      - order
      - columns
      - rows
      - direction
      properties:
        order:
          type: integer
          minimum: 0
        columns:
          type: array
          items:
            type: integer
            minimum: 0
        rows:
          type: array
          items:
            type: integer
            minimum: 0
        direction:
          type: array
          items:
            type: number
            format: double
    WitnessGenerator:
      type: object
      description: The root near a point of g^m = Σ relation[i] · g^i.
      required:
      - relation
      - near
      properties:
        relation:
          type: array
          items:
            type: string
        near:
          type: string
    WitnessRegion:
      type: object
      description: A polydisc in which the roots are bounded from one side.
      required:
      - centre
      - radii
      - columns
      - rows
      - order
      - power
      - multipliers
      - bits
      - jacobian_bits
      properties:
        centre:
          type: array
          items:
            type: string
        radii:
          type: array
          items:
            type: string
        columns:
          type: array
          items:
            type: integer
            minimum: 0
          description: The free variables, and the equations that are left.
        rows:
          type: array
          items:
            type: integer
            minimum: 0
        order:
          type: integer
          description: The order of the series, the power that is tested, and a degree above the multipliers'.
          minimum: 0
        power:
          type: integer
          minimum: 0
        multipliers:
          type: integer
          minimum: 0
        bits:
          type: integer
          format: int32
          minimum: 0
        jacobian_bits:
          type: integer
          format: int32
          minimum: 0
        jacobian_order:
          type: integer
          minimum: 0
        kept:
          type: array
          items:
            type: integer
            minimum: 0
          description: For an upper bound, the monomials that span the quotient.
        shift:
          type: array
          items:
            type: string
          description: For a lower bound, a constant for each equation, and the zeros once those are subtracted.
        zeros:
          type: array
          items:
            type: array
            items:
              type: array
              items:
                type: number
                format: double
  securitySchemes:
    key:
      type: http
      scheme: bearer
      description: Needed if the server has keys.
