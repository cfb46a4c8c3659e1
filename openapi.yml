openapi: 3.1.0
info:
  title: cverify REST API
  version: "1"
  description: Scans C sources that are sent to it. The routes exist only when CVERIFY_API_TOKEN is set.
servers:
  - url: /api/v1
security:
  - token: []

paths:
  /scans:
    post:
      operationId: submitScan
      summary: Queue a scan of some sources
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/Submission" }
      responses:
        "202":
          description: The scan is stored and queued.
          headers:
            Location: { description: Where to follow the scan., schema: { type: string } }
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Scan" }
        "400": { $ref: "#/components/responses/Error", description: The body is not a submission. }
        "401": { $ref: "#/components/responses/Error", description: The token is missing or wrong. }
        "413": { $ref: "#/components/responses/Error", description: The body is larger than 10 MiB. }

  /scans/{id}:
    get:
      operationId: getScan
      summary: Follow a scan
      parameters:
        - $ref: "#/components/parameters/id"
      responses:
        "200":
          description: The scan as it stands.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Scan" }
        "401": { $ref: "#/components/responses/Error", description: The token is missing or wrong. }
        "404": { $ref: "#/components/responses/Error", description: The scan is unknown or has expired. }

  /scans/{id}/report:
    get:
      operationId: getReport
      summary: Get a finished scan's report
      parameters:
        - $ref: "#/components/parameters/id"
        - name: format
          in: query
          schema: { enum: [json, sarif], default: json }
      responses:
        "200":
          description: The same document as `cverify scan` prints in that format.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Report" }
            application/sarif+json:
              schema: { type: object, required: [version, runs], description: SARIF 2.1.0. }
        "400": { $ref: "#/components/responses/Error", description: The format is unknown. }
        "401": { $ref: "#/components/responses/Error", description: The token is missing or wrong. }
        "404": { $ref: "#/components/responses/Error", description: The scan is unknown or has expired. }
        "409": { $ref: "#/components/responses/Error", description: The scan has failed or is not finished. }

  /openapi.yml:
    get:
      operationId: getDescription
      summary: Get this description
      responses:
        "200":
          description: This file.
          content:
            application/yaml: {}
        "401": { $ref: "#/components/responses/Error", description: The token is missing or wrong. }

components:
  securitySchemes:
    token: { type: http, scheme: bearer, description: The value of CVERIFY_API_TOKEN. }

  parameters:
    id: { name: id, in: path, required: true, schema: { type: string } }

  responses:
    Error:
      description: The request failed.
      content:
        application/json:
          schema: { type: object, required: [error], properties: { error: { type: string } } }

  schemas:
    Submission:
      type: object
      required: [files]
      additionalProperties: false
      properties:
        files:
          description: Each file's text by its relative path. A `.github/cverify.yml` among them is used as the settings.
          type: object
          additionalProperties: { type: string }

    Scan:
      type: object
      required: [id, status]
      properties:
        id: { type: string }
        status: { enum: [queued, running, finished, failed] }
        progress:
          description: While it runs, in files. The total is 0 until the first file is done.
          type: object
          required: [done, total]
          properties: { done: { type: integer }, total: { type: integer } }
        findings: { type: integer, description: Once it has finished. }
        blocking: { type: integer, description: "Once it has finished, how many of the findings would block a merge." }
        incomplete: { type: integer, description: "Once it has finished, how many functions were judged only in part." }
        error: { type: string, description: Why it failed. }

    Report:
      type: object
      required: [version, findings, skipped, stats]
      properties:
        version: { const: 1 }
        findings:
          type: array
          items:
            type: object
            required: [rule, severity, message, file, line, column, function, fingerprint, trace]
            properties:
              rule: { type: string }
              severity: { enum: [error, warning, note] }
              message: { type: string }
              file: { type: string }
              line: { type: integer }
              column: { type: integer }
              function: { type: string }
              fingerprint: { type: string }
              confidence: { type: number, exclusiveMinimum: 0, maximum: 1 }
              site: { type: string, description: Stands for the code at the fault. }
              group: { type: string, description: Shared by the findings that have one cause. }
              trace:
                type: array
                items:
                  type: object
                  required: [file, line, message]
                  properties: { file: { type: string }, line: { type: integer }, message: { type: string } }
        skipped: { $ref: "#/components/schemas/Functions", description: What was not judged. }
        incomplete: { $ref: "#/components/schemas/Functions", description: What was judged only in part. }
        stats:
          type: object
          required: [analyzed, cached, skipped]
          properties: { analyzed: { type: integer }, cached: { type: integer }, skipped: { type: integer } }

    Functions:
      type: array
      items:
        type: object
        required: [file, function, reason]
        properties: { file: { type: string }, function: { type: string }, reason: { type: string } }
