BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('f4a9b2c7d1e6');
CREATE TABLE "assessments" (
	assessment_id VARCHAR(50) NOT NULL, 
	trace_id VARCHAR(50) NOT NULL, 
	name VARCHAR(250) NOT NULL, 
	assessment_type VARCHAR(20) NOT NULL, 
	value TEXT NOT NULL, 
	error TEXT, 
	created_timestamp BIGINT NOT NULL, 
	last_updated_timestamp BIGINT NOT NULL, 
	source_type VARCHAR(50) NOT NULL, 
	source_id VARCHAR(250), 
	run_id VARCHAR(32), 
	span_id VARCHAR(50), 
	rationale TEXT, 
	overrides VARCHAR(50), 
	valid BOOLEAN NOT NULL, 
	assessment_metadata TEXT, 
	experiment_id INTEGER, 
	trace_timestamp_ms BIGINT, 
	aggregate_value FLOAT, 
	is_numeric_value BOOLEAN DEFAULT 0 NOT NULL, 
	CONSTRAINT assessments_pk PRIMARY KEY (assessment_id), 
	CONSTRAINT fk_assessments_trace_id FOREIGN KEY(trace_id) REFERENCES trace_info (request_id) ON DELETE CASCADE
);
CREATE TABLE budget_policies (
	budget_policy_id VARCHAR(36) NOT NULL, 
	budget_unit VARCHAR(32) NOT NULL, 
	budget_amount FLOAT NOT NULL, 
	duration_unit VARCHAR(32) NOT NULL, 
	duration_value INTEGER NOT NULL, 
	target_scope VARCHAR(32) NOT NULL, 
	budget_action VARCHAR(32) NOT NULL, 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, target_value VARCHAR(255), 
	CONSTRAINT budget_policies_pk PRIMARY KEY (budget_policy_id)
);
CREATE TABLE "datasets" (
	dataset_uuid VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(500) NOT NULL, 
	digest VARCHAR(36) NOT NULL, 
	dataset_source_type VARCHAR(36) NOT NULL, 
	dataset_source TEXT NOT NULL, 
	dataset_schema TEXT, 
	dataset_profile TEXT, 
	CONSTRAINT dataset_pk PRIMARY KEY (experiment_id, name, digest), 
	CONSTRAINT fk_datasets_experiment_id_experiments FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE
);
INSERT INTO "datasets" VALUES('10b2e95b51b54b5da3f7a3f1dd8500f8',1,'balanced-small-seed0','33c6c8099548a14e','code','{"tags": {"mlflow.source.name": "dairy.generate", "size": "small", "profile": "balanced", "instance_seed": "0"}}',NULL,NULL);
INSERT INTO "datasets" VALUES('c327236cac51490aaa62421c5770f6f1',1,'balanced-small-seed0','d33dd30e48f06c20','code','{"tags": {"mlflow.source.name": "dairy.generate", "size": "small", "profile": "balanced", "instance_seed": "0"}}',NULL,NULL);
CREATE TABLE endpoint_bindings (
	endpoint_id VARCHAR(36) NOT NULL, 
	resource_type VARCHAR(50) NOT NULL, 
	resource_id VARCHAR(255) NOT NULL, 
	created_at BIGINT NOT NULL, 
	created_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), display_name VARCHAR(255), 
	CONSTRAINT endpoint_bindings_pk PRIMARY KEY (endpoint_id, resource_type, resource_id), 
	CONSTRAINT fk_endpoint_bindings_endpoint_id FOREIGN KEY(endpoint_id) REFERENCES endpoints (endpoint_id) ON DELETE CASCADE
);
CREATE TABLE endpoint_model_mappings (
	mapping_id VARCHAR(36) NOT NULL, 
	endpoint_id VARCHAR(36) NOT NULL, 
	model_definition_id VARCHAR(36) NOT NULL, 
	weight FLOAT NOT NULL, 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, linkage_type VARCHAR(64) DEFAULT 'PRIMARY' NOT NULL, fallback_order INTEGER, 
	CONSTRAINT endpoint_model_mappings_pk PRIMARY KEY (mapping_id), 
	CONSTRAINT fk_endpoint_model_mappings_endpoint_id FOREIGN KEY(endpoint_id) REFERENCES endpoints (endpoint_id) ON DELETE CASCADE, 
	CONSTRAINT fk_endpoint_model_mappings_model_definition_id FOREIGN KEY(model_definition_id) REFERENCES model_definitions (model_definition_id)
);
CREATE TABLE endpoint_tags (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(5000), 
	endpoint_id VARCHAR(36) NOT NULL, 
	CONSTRAINT endpoint_tag_pk PRIMARY KEY ("key", endpoint_id), 
	CONSTRAINT fk_endpoint_tags_endpoint_id FOREIGN KEY(endpoint_id) REFERENCES endpoints (endpoint_id) ON DELETE CASCADE
);
CREATE TABLE "endpoints" (
	endpoint_id VARCHAR(36) NOT NULL, 
	name VARCHAR(255), 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	routing_strategy VARCHAR(64), 
	fallback_config_json TEXT, 
	experiment_id INTEGER, 
	usage_tracking BOOLEAN DEFAULT '0' NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT endpoints_pk PRIMARY KEY (endpoint_id), 
	CONSTRAINT fk_endpoints_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE SET NULL, 
	CONSTRAINT uq_endpoints_workspace_name UNIQUE (workspace, name)
);
CREATE TABLE entity_associations (
	association_id VARCHAR(36) NOT NULL, 
	source_type VARCHAR(36) NOT NULL, 
	source_id VARCHAR(36) NOT NULL, 
	destination_type VARCHAR(36) NOT NULL, 
	destination_id VARCHAR(36) NOT NULL, 
	created_time BIGINT, 
	CONSTRAINT entity_associations_pk PRIMARY KEY (source_type, source_id, destination_type, destination_id)
);
CREATE TABLE "evaluation_dataset_records" (
	dataset_record_id VARCHAR(36) NOT NULL, 
	dataset_id VARCHAR(36) NOT NULL, 
	inputs JSON NOT NULL, 
	expectations JSON, 
	tags JSON, 
	source JSON, 
	source_id VARCHAR(36), 
	source_type VARCHAR(255), 
	created_time BIGINT, 
	last_update_time BIGINT, 
	created_by VARCHAR(255), 
	last_updated_by VARCHAR(255), 
	input_hash VARCHAR(64) NOT NULL, outputs JSON, 
	CONSTRAINT evaluation_dataset_records_pk PRIMARY KEY (dataset_record_id), 
	CONSTRAINT fk_evaluation_dataset_records_dataset_id FOREIGN KEY(dataset_id) REFERENCES evaluation_datasets (dataset_id) ON DELETE CASCADE, 
	CONSTRAINT unique_dataset_input UNIQUE (dataset_id, input_hash)
);
CREATE TABLE evaluation_dataset_tags (
	dataset_id VARCHAR(36) NOT NULL, 
	"key" VARCHAR(255) NOT NULL, 
	value VARCHAR(5000), 
	CONSTRAINT evaluation_dataset_tags_pk PRIMARY KEY (dataset_id, "key"), 
	CONSTRAINT fk_evaluation_dataset_tags_dataset_id FOREIGN KEY(dataset_id) REFERENCES evaluation_datasets (dataset_id) ON DELETE CASCADE
);
CREATE TABLE "evaluation_datasets" (
	dataset_id VARCHAR(36) NOT NULL, 
	name VARCHAR(255) NOT NULL, 
	schema TEXT, 
	profile TEXT, 
	digest VARCHAR(64), 
	created_time BIGINT, 
	last_update_time BIGINT, 
	created_by VARCHAR(255), 
	last_updated_by VARCHAR(255), 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT evaluation_datasets_pk PRIMARY KEY (dataset_id)
);
CREATE TABLE "experiment_tags" (
	"key" VARCHAR(250) NOT NULL, 
	value TEXT, 
	experiment_id INTEGER NOT NULL, 
	CONSTRAINT experiment_tag_pk PRIMARY KEY ("key", experiment_id), 
	FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id)
);
INSERT INTO "experiment_tags" VALUES('mlflow.experimentKind','custom_model_development',1);
CREATE TABLE "experiments" (
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	artifact_location VARCHAR(256), 
	lifecycle_stage VARCHAR(32), 
	creation_time BIGINT, 
	last_update_time BIGINT, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT experiment_pk PRIMARY KEY (experiment_id), 
	CONSTRAINT experiments_lifecycle_stage CHECK (lifecycle_stage IN ('active', 'deleted')), 
	CONSTRAINT uq_experiments_workspace_name UNIQUE (workspace, name)
);
INSERT INTO "experiments" VALUES(0,'Default','file://FOLDER/outputs/artifacts/0','active',1798282397871,1798282397871,'default');
INSERT INTO "experiments" VALUES(1,'yogurt-evo','file://FOLDER/outputs/artifacts','active',1798282398958,1798282398958,'default');
CREATE TABLE guardrail_configs (
	endpoint_id VARCHAR(36) NOT NULL, 
	guardrail_id VARCHAR(36) NOT NULL, 
	execution_order INTEGER, 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT guardrail_configs_pk PRIMARY KEY (endpoint_id, guardrail_id), 
	CONSTRAINT fk_guardrail_configs_endpoint_id FOREIGN KEY(endpoint_id) REFERENCES endpoints (endpoint_id) ON DELETE CASCADE, 
	CONSTRAINT fk_guardrail_configs_guardrail_id FOREIGN KEY(guardrail_id) REFERENCES guardrails (guardrail_id) ON DELETE CASCADE
);
CREATE TABLE guardrails (
	guardrail_id VARCHAR(36) NOT NULL, 
	name VARCHAR(255) NOT NULL, 
	scorer_id VARCHAR(36) NOT NULL, 
	scorer_version INTEGER NOT NULL, 
	stage VARCHAR(32) NOT NULL, 
	action VARCHAR(32) NOT NULL, 
	action_endpoint_id VARCHAR(36), 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT guardrails_pk PRIMARY KEY (guardrail_id), 
	CONSTRAINT fk_guardrails_scorer_version FOREIGN KEY(scorer_id, scorer_version) REFERENCES scorer_versions (scorer_id, scorer_version), 
	CONSTRAINT fk_guardrails_action_endpoint_id FOREIGN KEY(action_endpoint_id) REFERENCES endpoints (endpoint_id) ON DELETE SET NULL
);
CREATE TABLE input_tags (
	input_uuid VARCHAR(36) NOT NULL, 
	name VARCHAR(255) NOT NULL, 
	value VARCHAR(500) NOT NULL, 
	CONSTRAINT input_tags_pk PRIMARY KEY (input_uuid, name)
);
INSERT INTO "input_tags" VALUES('f7d08dd769bd41168ed08661027e7bd0','mlflow.data.context','instance');
INSERT INTO "input_tags" VALUES('a5d213337f594a16b64b3afe0f558aef','mlflow.data.context','instance');
INSERT INTO "input_tags" VALUES('6e38ae93a9c1414fb34876fc454eb1b7','mlflow.data.context','instance');
CREATE TABLE inputs (
	input_uuid VARCHAR(36) NOT NULL, 
	source_type VARCHAR(36) NOT NULL, 
	source_id VARCHAR(36) NOT NULL, 
	destination_type VARCHAR(36) NOT NULL, 
	destination_id VARCHAR(36) NOT NULL, step BIGINT DEFAULT '0' NOT NULL, 
	CONSTRAINT inputs_pk PRIMARY KEY (source_type, source_id, destination_type, destination_id)
);
INSERT INTO "inputs" VALUES('f7d08dd769bd41168ed08661027e7bd0','DATASET','10b2e95b51b54b5da3f7a3f1dd8500f8','RUN','4efe8afb76eb464eb0d5ed9897ba0b85',0);
INSERT INTO "inputs" VALUES('a5d213337f594a16b64b3afe0f558aef','DATASET','10b2e95b51b54b5da3f7a3f1dd8500f8','RUN','c147967a7fb34d338e2e204fbb1e2203',0);
INSERT INTO "inputs" VALUES('6e38ae93a9c1414fb34876fc454eb1b7','DATASET','c327236cac51490aaa62421c5770f6f1','RUN','9ebeee6f1e3c430fb58de624ca7a939c',0);
CREATE TABLE issue_categories (
	issue_id VARCHAR(36) NOT NULL, 
	category_hash VARCHAR(64) NOT NULL, 
	category TEXT NOT NULL, 
	CONSTRAINT issue_categories_pk PRIMARY KEY (issue_id, category_hash), 
	CONSTRAINT fk_issue_categories_issue_id FOREIGN KEY(issue_id) REFERENCES issues (issue_id) ON DELETE CASCADE
);
CREATE TABLE issues (
	issue_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(250) NOT NULL, 
	description TEXT NOT NULL, 
	status VARCHAR(50) NOT NULL, 
	severity VARCHAR(50), 
	root_causes TEXT, 
	source_run_id VARCHAR(32), 
	categories TEXT, 
	created_timestamp BIGINT NOT NULL, 
	last_updated_timestamp BIGINT NOT NULL, 
	created_by VARCHAR(255), last_seen_timestamp BIGINT, last_updated_by VARCHAR(255), metadata TEXT, 
	CONSTRAINT issues_pk PRIMARY KEY (issue_id), 
	CONSTRAINT fk_issues_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE, 
	CONSTRAINT fk_issues_source_run_id FOREIGN KEY(source_run_id) REFERENCES runs (run_uuid) ON DELETE SET NULL
);
CREATE TABLE job_locks (
	lock_key VARCHAR(255) NOT NULL, 
	job_id VARCHAR(36) NOT NULL, 
	acquired_at BIGINT NOT NULL, 
	CONSTRAINT job_locks_pk PRIMARY KEY (lock_key), 
	CONSTRAINT fk_job_locks_job_id FOREIGN KEY(job_id) REFERENCES jobs (id) ON DELETE CASCADE
);
CREATE TABLE "jobs" (
	id VARCHAR(36) NOT NULL, 
	creation_time BIGINT NOT NULL, 
	job_name VARCHAR(500) NOT NULL, 
	params TEXT NOT NULL, 
	timeout FLOAT, 
	status INTEGER NOT NULL, 
	result TEXT, 
	retry_count INTEGER NOT NULL, 
	last_update_time BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, status_details JSON, creator VARCHAR(255), executor_backend VARCHAR(255), lease_expires_at BIGINT, status_message TEXT, progress JSON, progress_updated_at BIGINT, token_hash VARCHAR(64), scoped_permissions JSON, next_attempt_at BIGINT, 
	CONSTRAINT jobs_pk PRIMARY KEY (id)
);
CREATE TABLE label_schemas (
	schema_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(250) NOT NULL, 
	type VARCHAR(16) NOT NULL, 
	instruction TEXT, 
	enable_comment BOOLEAN DEFAULT '0' NOT NULL, 
	input_type VARCHAR(32) NOT NULL, 
	input_config TEXT NOT NULL, 
	created_by VARCHAR(255), 
	created_time BIGINT NOT NULL, 
	last_update_time BIGINT NOT NULL, 
	is_default BOOLEAN DEFAULT 0 NOT NULL, 
	CONSTRAINT label_schemas_pk PRIMARY KEY (schema_id), 
	CONSTRAINT fk_label_schemas_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE, 
	CONSTRAINT uq_label_schemas_exp_name UNIQUE (experiment_id, name)
);
CREATE TABLE "latest_metrics" (
	"key" VARCHAR(250) NOT NULL, 
	value FLOAT NOT NULL, 
	timestamp BIGINT, 
	step BIGINT NOT NULL, 
	is_nan BOOLEAN NOT NULL, 
	run_uuid VARCHAR(32) NOT NULL, 
	CONSTRAINT latest_metric_pk PRIMARY KEY ("key", run_uuid), 
	FOREIGN KEY(run_uuid) REFERENCES runs (run_uuid), 
	CHECK (is_nan IN (0, 1))
);
INSERT INTO "latest_metrics" VALUES('best',5.43021366517391834358e+03,1798282406681,3,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('mean',5.43021366517391834358e+03,1798282406681,3,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('diversity',8.33333333333333287074e-02,1798282406681,3,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('elapsed',2.52529063000110909342e-01,1798282406681,3,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('evaluated',22.0,1798282406681,3,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('cost',5.43021366517391652472e+03,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('idle_cost',12062.727,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('penalty',0.0,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('objective',5.43021366517391652472e+03,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('seconds',2.53319522999845503363e-01,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('generations',3.0,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('evaluations',22.0,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('best_known.cost',5.43021366517391652472e+03,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('gap_to_best',0.0,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('components.production',75.316,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('components.holding',46.233,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('components.waste',0.0,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('components.batch',277.0,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('components.changeover',0.0,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('components.overtime',2.23418135173916937224e+02,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('components.line',295.0,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('components.vehicle',119.0,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('components.transport',3.65668530000000032483e+02,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('components.shortage',4.02857799999999951958e+03,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('components.driver',0.0,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('components.safety',0.0,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('components.center_holding',0.0,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('QB',2.39333333333333342796e+02,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('II',1.28666666666666657187e+02,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('UnmD',2.37333333333333342798e+01,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('waste',0.0,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('fill_rate',6.50980392156862763819e-01,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('trips',1.0,1798282423334,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('cost',5.43021366517391652472e+03,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('idle_cost',12062.727,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('penalty',0.0,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('objective',5.43021366517391652472e+03,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('seconds',4.33736017999763134866e-01,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('generations',3.0,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('evaluations',34.0,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('best_known.cost',5.43021366517391652472e+03,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('gap_to_best',0.0,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('components.production',75.316,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('components.holding',46.233,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('components.waste',0.0,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('components.batch',277.0,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('components.changeover',0.0,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('components.overtime',2.23418135173916937224e+02,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('components.line',295.0,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('components.vehicle',119.0,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('components.transport',3.65668530000000032483e+02,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('components.shortage',4.02857799999999951958e+03,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('components.driver',0.0,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('components.safety',0.0,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('components.center_holding',0.0,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('QB',2.39333333333333342796e+02,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('II',1.28666666666666657187e+02,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('UnmD',2.37333333333333342798e+01,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('waste',0.0,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('fill_rate',6.50980392156862763819e-01,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('trips',1.0,1798282435718,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('best',5.43021366517391834358e+03,1798282429595,3,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('mean',5.43021366517391834358e+03,1798282429595,3,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('diversity',8.33333333333333287074e-02,1798282429595,3,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('elapsed',4.33198964999974123202e-01,1798282429595,3,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('evaluated',34.0,1798282429595,3,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('cost_change',0.0,1798282439478,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('QB_change',0.0,1798282439478,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('II_change',0.0,1798282439478,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('UnmD_change',0.0,1798282439478,0,0,'4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "latest_metrics" VALUES('cost_change',0.0,1798282439642,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('QB_change',0.0,1798282439642,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('II_change',0.0,1798282439642,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('UnmD_change',0.0,1798282439642,0,0,'c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "latest_metrics" VALUES('sweep value',0.9,1798282439799,1,0,'6f3ea7d2e0574ff28c5559bba52a492e');
INSERT INTO "latest_metrics" VALUES('sweep cost',5.43021366517391652472e+03,1798282439799,1,0,'6f3ea7d2e0574ff28c5559bba52a492e');
INSERT INTO "latest_metrics" VALUES('sweep cost_change',0.0,1798282439799,1,0,'6f3ea7d2e0574ff28c5559bba52a492e');
INSERT INTO "latest_metrics" VALUES('sweep QB_change',0.0,1798282439799,1,0,'6f3ea7d2e0574ff28c5559bba52a492e');
INSERT INTO "latest_metrics" VALUES('sweep II_change',0.0,1798282439799,1,0,'6f3ea7d2e0574ff28c5559bba52a492e');
INSERT INTO "latest_metrics" VALUES('sweep UnmD_change',0.0,1798282439799,1,0,'6f3ea7d2e0574ff28c5559bba52a492e');
INSERT INTO "latest_metrics" VALUES('best',5.01045906111885324188e+03,1798282443007,3,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('mean',5.01045906111885324188e+03,1798282443007,3,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('diversity',8.33333333333333287074e-02,1798282443007,3,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('elapsed',2.41137041000001772772e-01,1798282443007,3,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('evaluated',25.0,1798282443007,3,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('cost',5.01045906111885415174e+03,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('idle_cost',10856.4543,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('penalty',1.02000000000000022733e+03,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('objective',6.03045906111885415172e+03,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('seconds',2.41641110000273329205e-01,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('generations',3.0,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('evaluations',25.0,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('reference.cost',3.00511805929490810737e+03,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('reference.bound',3.00511805929490810737e+03,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('reference.seconds',1.89736133030000928556e+01,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('best_known.cost',3.00511805929490810737e+03,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('best_known.bound',3.00511805929490810737e+03,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('gap',4.00230992282800124293e-01,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('improvement',-6.67308559016965840982e-01,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('saving_gap',2.55413975448828267644e-01,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('gap_to_bound',4.00230992282800124293e-01,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('gap_to_best',4.00230992282800124293e-01,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('components.production',7.60414000000000100953e+01,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('components.holding',4.54869000000000127652e+01,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('components.waste',0.0,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('components.batch',277.0,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('components.changeover',0.0,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('components.overtime',2.11333884118853518427e+02,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('components.line',295.0,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('components.vehicle',119.0,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('components.transport',360.876677,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('components.shortage',3625.7202,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('components.driver',0.0,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('components.safety',0.0,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('components.center_holding',0.0,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('QB',2.39333333333333342796e+02,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('II',1.39733333333333348486e+02,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('UnmD',2.13600000000000065378e+01,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('waste',0.0,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('fill_rate',6.50980392156862652797e-01,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('trips',1.0,1798282468529,0,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('reference_incumbent',3.00511805929490810737e+03,1798282461651,18885,0,'9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "latest_metrics" VALUES('reference_bound',3.00511805929490810737e+03,1798282461651,18885,0,'9ebeee6f1e3c430fb58de624ca7a939c');
CREATE TABLE logged_model_metrics (
	model_id VARCHAR(36) NOT NULL, 
	metric_name VARCHAR(500) NOT NULL, 
	metric_timestamp_ms BIGINT NOT NULL, 
	metric_step BIGINT NOT NULL, 
	metric_value FLOAT, 
	experiment_id INTEGER NOT NULL, 
	run_id VARCHAR(32) NOT NULL, 
	dataset_uuid VARCHAR(36), 
	dataset_name VARCHAR(500), 
	dataset_digest VARCHAR(36), 
	CONSTRAINT logged_model_metrics_pk PRIMARY KEY (model_id, metric_name, metric_timestamp_ms, metric_step, run_id), 
	CONSTRAINT fk_logged_model_metrics_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id), 
	CONSTRAINT fk_logged_model_metrics_model_id FOREIGN KEY(model_id) REFERENCES logged_models (model_id) ON DELETE CASCADE, 
	CONSTRAINT fk_logged_model_metrics_run_id FOREIGN KEY(run_id) REFERENCES runs (run_uuid) ON DELETE CASCADE
);
CREATE TABLE logged_model_params (
	model_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	param_key VARCHAR(255) NOT NULL, 
	param_value TEXT NOT NULL, 
	CONSTRAINT logged_model_params_pk PRIMARY KEY (model_id, param_key), 
	CONSTRAINT fk_logged_model_params_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id), 
	CONSTRAINT fk_logged_model_params_model_id FOREIGN KEY(model_id) REFERENCES logged_models (model_id) ON DELETE CASCADE
);
CREATE TABLE logged_model_tags (
	model_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	tag_key VARCHAR(255) NOT NULL, 
	tag_value TEXT NOT NULL, 
	CONSTRAINT logged_model_tags_pk PRIMARY KEY (model_id, tag_key), 
	CONSTRAINT fk_logged_model_tags_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id), 
	CONSTRAINT fk_logged_model_tags_model_id FOREIGN KEY(model_id) REFERENCES logged_models (model_id) ON DELETE CASCADE
);
CREATE TABLE logged_models (
	model_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(500) NOT NULL, 
	artifact_location VARCHAR(1000) NOT NULL, 
	creation_timestamp_ms BIGINT NOT NULL, 
	last_updated_timestamp_ms BIGINT NOT NULL, 
	status INTEGER NOT NULL, 
	lifecycle_stage VARCHAR(32), 
	model_type VARCHAR(500), 
	source_run_id VARCHAR(32), 
	status_message VARCHAR(1000), 
	CONSTRAINT logged_models_pk PRIMARY KEY (model_id), 
	CONSTRAINT logged_models_lifecycle_stage_check CHECK (lifecycle_stage IN ('active', 'deleted')), 
	CONSTRAINT fk_logged_models_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE
);
CREATE TABLE mcp_access_endpoints (
	id VARCHAR(36) NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	server_name VARCHAR(256) NOT NULL, 
	server_version VARCHAR(128), 
	server_alias VARCHAR(256), 
	url VARCHAR(2048) NOT NULL, 
	transport_type VARCHAR(32) DEFAULT 'streamable-http' NOT NULL, 
	created_by VARCHAR(256), 
	last_updated_by VARCHAR(256), 
	created_at BIGINT NOT NULL, 
	last_updated_at BIGINT NOT NULL, 
	CONSTRAINT mcp_access_endpoints_pk PRIMARY KEY (id), 
	CONSTRAINT mcp_access_endpoints_server_fkey FOREIGN KEY(workspace, server_name) REFERENCES mcp_servers (workspace, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE mcp_server_aliases (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	alias VARCHAR(256) NOT NULL, 
	version VARCHAR(128) NOT NULL, 
	CONSTRAINT mcp_server_aliases_pk PRIMARY KEY (workspace, name, alias), 
	CONSTRAINT mcp_server_aliases_server_fkey FOREIGN KEY(workspace, name) REFERENCES mcp_servers (workspace, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE mcp_server_tags (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(5000), 
	CONSTRAINT mcp_server_tags_pk PRIMARY KEY (workspace, name, "key"), 
	CONSTRAINT mcp_server_tags_server_fkey FOREIGN KEY(workspace, name) REFERENCES mcp_servers (workspace, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE mcp_server_version_tags (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	version VARCHAR(128) NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(5000), 
	CONSTRAINT mcp_server_version_tags_pk PRIMARY KEY (workspace, name, version, "key"), 
	CONSTRAINT mcp_server_version_tags_version_fkey FOREIGN KEY(workspace, name, version) REFERENCES mcp_server_versions (workspace, name, version) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE mcp_server_versions (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	version VARCHAR(128) NOT NULL, 
	version_major INTEGER NOT NULL, 
	version_minor INTEGER NOT NULL, 
	version_patch INTEGER NOT NULL, 
	version_prerelease_sort_key VARCHAR(512) NOT NULL, 
	server_json JSON NOT NULL, 
	status VARCHAR(20) DEFAULT 'draft' NOT NULL, 
	tools JSON, 
	source VARCHAR(512), 
	connect_options JSON, 
	created_by VARCHAR(256), 
	last_updated_by VARCHAR(256), 
	created_at BIGINT NOT NULL, 
	last_updated_at BIGINT NOT NULL, 
	CONSTRAINT mcp_server_versions_pk PRIMARY KEY (workspace, name, version), 
	CONSTRAINT mcp_server_versions_server_fkey FOREIGN KEY(workspace, name) REFERENCES mcp_servers (workspace, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE mcp_servers (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	display_name VARCHAR(256), 
	description TEXT, 
	icons JSON, 
	created_by VARCHAR(256), 
	last_updated_by VARCHAR(256), 
	created_at BIGINT NOT NULL, 
	last_updated_at BIGINT NOT NULL, 
	CONSTRAINT mcp_servers_pk PRIMARY KEY (workspace, name)
);
CREATE TABLE "metrics" (
	"key" VARCHAR(250) NOT NULL, 
	value FLOAT NOT NULL, 
	timestamp BIGINT NOT NULL, 
	run_uuid VARCHAR(32) NOT NULL, 
	step BIGINT DEFAULT '0' NOT NULL, 
	is_nan BOOLEAN DEFAULT '0' NOT NULL, 
	CONSTRAINT metric_pk PRIMARY KEY ("key", timestamp, step, run_uuid, value, is_nan), 
	FOREIGN KEY(run_uuid) REFERENCES runs (run_uuid), 
	CHECK (is_nan IN (0, 1))
);
INSERT INTO "metrics" VALUES('best',5.43021366517391834358e+03,1798282406575,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('mean',5.87330934742327463032e+03,1798282406575,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('diversity',8.54166666666666629659e-01,1798282406575,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('elapsed',1.46799080000164394732e-01,1798282406575,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('evaluated',4.0,1798282406575,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('best',5.43021366517391834358e+03,1798282406633,'4efe8afb76eb464eb0d5ed9897ba0b85',1,0);
INSERT INTO "metrics" VALUES('mean',5.43021366517391834358e+03,1798282406633,'4efe8afb76eb464eb0d5ed9897ba0b85',1,0);
INSERT INTO "metrics" VALUES('diversity',8.33333333333333287074e-02,1798282406633,'4efe8afb76eb464eb0d5ed9897ba0b85',1,0);
INSERT INTO "metrics" VALUES('elapsed',2.05202106999422539956e-01,1798282406633,'4efe8afb76eb464eb0d5ed9897ba0b85',1,0);
INSERT INTO "metrics" VALUES('evaluated',10.0,1798282406633,'4efe8afb76eb464eb0d5ed9897ba0b85',1,0);
INSERT INTO "metrics" VALUES('best',5.43021366517391834358e+03,1798282406641,'4efe8afb76eb464eb0d5ed9897ba0b85',2,0);
INSERT INTO "metrics" VALUES('mean',5.43021366517391834358e+03,1798282406641,'4efe8afb76eb464eb0d5ed9897ba0b85',2,0);
INSERT INTO "metrics" VALUES('diversity',8.33333333333333287074e-02,1798282406641,'4efe8afb76eb464eb0d5ed9897ba0b85',2,0);
INSERT INTO "metrics" VALUES('elapsed',2.12641358999462681822e-01,1798282406641,'4efe8afb76eb464eb0d5ed9897ba0b85',2,0);
INSERT INTO "metrics" VALUES('evaluated',16.0,1798282406641,'4efe8afb76eb464eb0d5ed9897ba0b85',2,0);
INSERT INTO "metrics" VALUES('best',5.43021366517391834358e+03,1798282406681,'4efe8afb76eb464eb0d5ed9897ba0b85',3,0);
INSERT INTO "metrics" VALUES('mean',5.43021366517391834358e+03,1798282406681,'4efe8afb76eb464eb0d5ed9897ba0b85',3,0);
INSERT INTO "metrics" VALUES('diversity',8.33333333333333287074e-02,1798282406681,'4efe8afb76eb464eb0d5ed9897ba0b85',3,0);
INSERT INTO "metrics" VALUES('elapsed',2.52529063000110909342e-01,1798282406681,'4efe8afb76eb464eb0d5ed9897ba0b85',3,0);
INSERT INTO "metrics" VALUES('evaluated',22.0,1798282406681,'4efe8afb76eb464eb0d5ed9897ba0b85',3,0);
INSERT INTO "metrics" VALUES('cost',5.43021366517391652472e+03,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('idle_cost',12062.727,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('penalty',0.0,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('objective',5.43021366517391652472e+03,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('seconds',2.53319522999845503363e-01,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('generations',3.0,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('evaluations',22.0,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('best_known.cost',5.43021366517391652472e+03,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',0.0,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('components.production',75.316,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('components.holding',46.233,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('components.waste',0.0,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('components.batch',277.0,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('components.changeover',0.0,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('components.overtime',2.23418135173916937224e+02,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('components.line',295.0,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('components.vehicle',119.0,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('components.transport',3.65668530000000032483e+02,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('components.shortage',4.02857799999999951958e+03,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('components.driver',0.0,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('components.safety',0.0,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('components.center_holding',0.0,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('QB',2.39333333333333342796e+02,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('II',1.28666666666666657187e+02,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('UnmD',2.37333333333333342798e+01,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('waste',0.0,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('fill_rate',6.50980392156862763819e-01,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('trips',1.0,1798282423334,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('cost',5.43021366517391652472e+03,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('idle_cost',12062.727,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('penalty',0.0,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('objective',5.43021366517391652472e+03,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('seconds',4.33736017999763134866e-01,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('generations',3.0,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('evaluations',34.0,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('best_known.cost',5.43021366517391652472e+03,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',0.0,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('components.production',75.316,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('components.holding',46.233,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('components.waste',0.0,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('components.batch',277.0,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('components.changeover',0.0,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('components.overtime',2.23418135173916937224e+02,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('components.line',295.0,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('components.vehicle',119.0,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('components.transport',3.65668530000000032483e+02,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('components.shortage',4.02857799999999951958e+03,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('components.driver',0.0,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('components.safety',0.0,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('components.center_holding',0.0,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('QB',2.39333333333333342796e+02,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('II',1.28666666666666657187e+02,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('UnmD',2.37333333333333342798e+01,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('waste',0.0,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('fill_rate',6.50980392156862763819e-01,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('trips',1.0,1798282435718,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('best',5.43021366517391834358e+03,1798282429324,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('mean',5.87330934742327463032e+03,1798282429324,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('diversity',8.54166666666666629659e-01,1798282429324,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('elapsed',1.62736623000455438159e-01,1798282429324,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('evaluated',4.0,1798282429324,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('best',5.43021366517391834358e+03,1798282429426,'c147967a7fb34d338e2e204fbb1e2203',1,0);
INSERT INTO "metrics" VALUES('mean',5.43021366517391834358e+03,1798282429426,'c147967a7fb34d338e2e204fbb1e2203',1,0);
INSERT INTO "metrics" VALUES('diversity',8.33333333333333287074e-02,1798282429426,'c147967a7fb34d338e2e204fbb1e2203',1,0);
INSERT INTO "metrics" VALUES('elapsed',0.264711083000293,1798282429426,'c147967a7fb34d338e2e204fbb1e2203',1,0);
INSERT INTO "metrics" VALUES('evaluated',14.0,1798282429426,'c147967a7fb34d338e2e204fbb1e2203',1,0);
INSERT INTO "metrics" VALUES('best',5.43021366517391834358e+03,1798282429480,'c147967a7fb34d338e2e204fbb1e2203',2,0);
INSERT INTO "metrics" VALUES('mean',5.43021366517391834358e+03,1798282429480,'c147967a7fb34d338e2e204fbb1e2203',2,0);
INSERT INTO "metrics" VALUES('diversity',8.33333333333333287074e-02,1798282429480,'c147967a7fb34d338e2e204fbb1e2203',2,0);
INSERT INTO "metrics" VALUES('elapsed',3.1886600699999689823e-01,1798282429480,'c147967a7fb34d338e2e204fbb1e2203',2,0);
INSERT INTO "metrics" VALUES('evaluated',24.0,1798282429480,'c147967a7fb34d338e2e204fbb1e2203',2,0);
INSERT INTO "metrics" VALUES('best',5.43021366517391834358e+03,1798282429595,'c147967a7fb34d338e2e204fbb1e2203',3,0);
INSERT INTO "metrics" VALUES('mean',5.43021366517391834358e+03,1798282429595,'c147967a7fb34d338e2e204fbb1e2203',3,0);
INSERT INTO "metrics" VALUES('diversity',8.33333333333333287074e-02,1798282429595,'c147967a7fb34d338e2e204fbb1e2203',3,0);
INSERT INTO "metrics" VALUES('elapsed',4.33198964999974123202e-01,1798282429595,'c147967a7fb34d338e2e204fbb1e2203',3,0);
INSERT INTO "metrics" VALUES('evaluated',34.0,1798282429595,'c147967a7fb34d338e2e204fbb1e2203',3,0);
INSERT INTO "metrics" VALUES('cost_change',0.0,1798282439478,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('QB_change',0.0,1798282439478,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('II_change',0.0,1798282439478,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('UnmD_change',0.0,1798282439478,'4efe8afb76eb464eb0d5ed9897ba0b85',0,0);
INSERT INTO "metrics" VALUES('cost_change',0.0,1798282439642,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('QB_change',0.0,1798282439642,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('II_change',0.0,1798282439642,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('UnmD_change',0.0,1798282439642,'c147967a7fb34d338e2e204fbb1e2203',0,0);
INSERT INTO "metrics" VALUES('sweep value',0.1,1798282439799,'6f3ea7d2e0574ff28c5559bba52a492e',0,0);
INSERT INTO "metrics" VALUES('sweep cost',5.43021366517391652472e+03,1798282439799,'6f3ea7d2e0574ff28c5559bba52a492e',0,0);
INSERT INTO "metrics" VALUES('sweep cost_change',0.0,1798282439799,'6f3ea7d2e0574ff28c5559bba52a492e',0,0);
INSERT INTO "metrics" VALUES('sweep QB_change',0.0,1798282439799,'6f3ea7d2e0574ff28c5559bba52a492e',0,0);
INSERT INTO "metrics" VALUES('sweep II_change',0.0,1798282439799,'6f3ea7d2e0574ff28c5559bba52a492e',0,0);
INSERT INTO "metrics" VALUES('sweep UnmD_change',0.0,1798282439799,'6f3ea7d2e0574ff28c5559bba52a492e',0,0);
INSERT INTO "metrics" VALUES('sweep value',0.9,1798282439799,'6f3ea7d2e0574ff28c5559bba52a492e',1,0);
INSERT INTO "metrics" VALUES('sweep cost',5.43021366517391652472e+03,1798282439799,'6f3ea7d2e0574ff28c5559bba52a492e',1,0);
INSERT INTO "metrics" VALUES('sweep cost_change',0.0,1798282439799,'6f3ea7d2e0574ff28c5559bba52a492e',1,0);
INSERT INTO "metrics" VALUES('sweep QB_change',0.0,1798282439799,'6f3ea7d2e0574ff28c5559bba52a492e',1,0);
INSERT INTO "metrics" VALUES('sweep II_change',0.0,1798282439799,'6f3ea7d2e0574ff28c5559bba52a492e',1,0);
INSERT INTO "metrics" VALUES('sweep UnmD_change',0.0,1798282439799,'6f3ea7d2e0574ff28c5559bba52a492e',1,0);
INSERT INTO "metrics" VALUES('best',5.01045906111885324188e+03,1798282442901,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('mean',5.42230692514327347435e+03,1798282442901,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('diversity',8.54166666666666629659e-01,1798282442901,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('elapsed',1.3527714400061086053e-01,1798282442901,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('evaluated',4.0,1798282442901,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('best',5.01045906111885324188e+03,1798282442951,'9ebeee6f1e3c430fb58de624ca7a939c',1,0);
INSERT INTO "metrics" VALUES('mean',5.01045906111885324188e+03,1798282442951,'9ebeee6f1e3c430fb58de624ca7a939c',1,0);
INSERT INTO "metrics" VALUES('diversity',8.33333333333333287074e-02,1798282442951,'9ebeee6f1e3c430fb58de624ca7a939c',1,0);
INSERT INTO "metrics" VALUES('elapsed',1.85523643000124138779e-01,1798282442951,'9ebeee6f1e3c430fb58de624ca7a939c',1,0);
INSERT INTO "metrics" VALUES('evaluated',11.0,1798282442951,'9ebeee6f1e3c430fb58de624ca7a939c',1,0);
INSERT INTO "metrics" VALUES('best',5.01045906111885324188e+03,1798282442998,'9ebeee6f1e3c430fb58de624ca7a939c',2,0);
INSERT INTO "metrics" VALUES('mean',5.01045906111885324188e+03,1798282442998,'9ebeee6f1e3c430fb58de624ca7a939c',2,0);
INSERT INTO "metrics" VALUES('diversity',8.33333333333333287074e-02,1798282442998,'9ebeee6f1e3c430fb58de624ca7a939c',2,0);
INSERT INTO "metrics" VALUES('elapsed',2.3234724700068909442e-01,1798282442998,'9ebeee6f1e3c430fb58de624ca7a939c',2,0);
INSERT INTO "metrics" VALUES('evaluated',18.0,1798282442998,'9ebeee6f1e3c430fb58de624ca7a939c',2,0);
INSERT INTO "metrics" VALUES('best',5.01045906111885324188e+03,1798282443007,'9ebeee6f1e3c430fb58de624ca7a939c',3,0);
INSERT INTO "metrics" VALUES('mean',5.01045906111885324188e+03,1798282443007,'9ebeee6f1e3c430fb58de624ca7a939c',3,0);
INSERT INTO "metrics" VALUES('diversity',8.33333333333333287074e-02,1798282443007,'9ebeee6f1e3c430fb58de624ca7a939c',3,0);
INSERT INTO "metrics" VALUES('elapsed',2.41137041000001772772e-01,1798282443007,'9ebeee6f1e3c430fb58de624ca7a939c',3,0);
INSERT INTO "metrics" VALUES('evaluated',25.0,1798282443007,'9ebeee6f1e3c430fb58de624ca7a939c',3,0);
INSERT INTO "metrics" VALUES('cost',5.01045906111885415174e+03,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('idle_cost',10856.4543,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('penalty',1.02000000000000022733e+03,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('objective',6.03045906111885415172e+03,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('seconds',2.41641110000273329205e-01,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('generations',3.0,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('evaluations',25.0,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('reference.cost',3.00511805929490810737e+03,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('reference.bound',3.00511805929490810737e+03,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('reference.seconds',1.89736133030000928556e+01,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('best_known.cost',3.00511805929490810737e+03,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('best_known.bound',3.00511805929490810737e+03,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('gap',4.00230992282800124293e-01,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('improvement',-6.67308559016965840982e-01,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('saving_gap',2.55413975448828267644e-01,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('gap_to_bound',4.00230992282800124293e-01,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('gap_to_best',4.00230992282800124293e-01,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('components.production',7.60414000000000100953e+01,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('components.holding',4.54869000000000127652e+01,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('components.waste',0.0,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('components.batch',277.0,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('components.changeover',0.0,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('components.overtime',2.11333884118853518427e+02,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('components.line',295.0,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('components.vehicle',119.0,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('components.transport',360.876677,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('components.shortage',3625.7202,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('components.driver',0.0,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('components.safety',0.0,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('components.center_holding',0.0,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('QB',2.39333333333333342796e+02,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('II',1.39733333333333348486e+02,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('UnmD',2.13600000000000065378e+01,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('waste',0.0,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('fill_rate',6.50980392156862652797e-01,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('trips',1.0,1798282468529,'9ebeee6f1e3c430fb58de624ca7a939c',0,0);
INSERT INTO "metrics" VALUES('reference_incumbent',10856.4543,1798282442841,'9ebeee6f1e3c430fb58de624ca7a939c',75,0);
INSERT INTO "metrics" VALUES('reference_bound',0.0,1798282442841,'9ebeee6f1e3c430fb58de624ca7a939c',75,0);
INSERT INTO "metrics" VALUES('reference_incumbent',10856.4543,1798282458675,'9ebeee6f1e3c430fb58de624ca7a939c',15909,0);
INSERT INTO "metrics" VALUES('reference_bound',1.25277712311088544085e+03,1798282458675,'9ebeee6f1e3c430fb58de624ca7a939c',15909,0);
INSERT INTO "metrics" VALUES('reference_incumbent',10856.4543,1798282458813,'9ebeee6f1e3c430fb58de624ca7a939c',16047,0);
INSERT INTO "metrics" VALUES('reference_bound',2512.2240416076,1798282458813,'9ebeee6f1e3c430fb58de624ca7a939c',16047,0);
INSERT INTO "metrics" VALUES('reference_incumbent',10856.4543,1798282458968,'9ebeee6f1e3c430fb58de624ca7a939c',16202,0);
INSERT INTO "metrics" VALUES('reference_bound',2.72278498358797969554e+03,1798282458968,'9ebeee6f1e3c430fb58de624ca7a939c',16202,0);
INSERT INTO "metrics" VALUES('reference_incumbent',10856.4543,1798282459127,'9ebeee6f1e3c430fb58de624ca7a939c',16361,0);
INSERT INTO "metrics" VALUES('reference_bound',2.8139295087808350218e+03,1798282459127,'9ebeee6f1e3c430fb58de624ca7a939c',16361,0);
INSERT INTO "metrics" VALUES('reference_incumbent',10856.4543,1798282459307,'9ebeee6f1e3c430fb58de624ca7a939c',16542,0);
INSERT INTO "metrics" VALUES('reference_bound',2.8946453008500320719e+03,1798282459307,'9ebeee6f1e3c430fb58de624ca7a939c',16542,0);
INSERT INTO "metrics" VALUES('reference_incumbent',10856.4543,1798282459463,'9ebeee6f1e3c430fb58de624ca7a939c',16697,0);
INSERT INTO "metrics" VALUES('reference_bound',2.95203400591148692917e+03,1798282459463,'9ebeee6f1e3c430fb58de624ca7a939c',16697,0);
INSERT INTO "metrics" VALUES('reference_incumbent',3.00511805929490810737e+03,1798282459963,'9ebeee6f1e3c430fb58de624ca7a939c',17197,0);
INSERT INTO "metrics" VALUES('reference_bound',2.95203400591148692917e+03,1798282459963,'9ebeee6f1e3c430fb58de624ca7a939c',17197,0);
INSERT INTO "metrics" VALUES('reference_incumbent',3.00511805929490810737e+03,1798282460015,'9ebeee6f1e3c430fb58de624ca7a939c',17250,0);
INSERT INTO "metrics" VALUES('reference_bound',2.96746841393080831037e+03,1798282460015,'9ebeee6f1e3c430fb58de624ca7a939c',17250,0);
INSERT INTO "metrics" VALUES('reference_incumbent',3.00511805929490810737e+03,1798282460426,'9ebeee6f1e3c430fb58de624ca7a939c',17660,0);
INSERT INTO "metrics" VALUES('reference_bound',2.96865803201372909815e+03,1798282460426,'9ebeee6f1e3c430fb58de624ca7a939c',17660,0);
INSERT INTO "metrics" VALUES('reference_incumbent',3.00511805929490810737e+03,1798282460477,'9ebeee6f1e3c430fb58de624ca7a939c',17711,0);
INSERT INTO "metrics" VALUES('reference_bound',3.00189025171047615004e+03,1798282460477,'9ebeee6f1e3c430fb58de624ca7a939c',17711,0);
INSERT INTO "metrics" VALUES('reference_incumbent',3.00511805929490810737e+03,1798282461495,'9ebeee6f1e3c430fb58de624ca7a939c',18729,0);
INSERT INTO "metrics" VALUES('reference_bound',3.00189025171047705947e+03,1798282461495,'9ebeee6f1e3c430fb58de624ca7a939c',18729,0);
INSERT INTO "metrics" VALUES('reference_incumbent',3.00511805929490810737e+03,1798282461651,'9ebeee6f1e3c430fb58de624ca7a939c',18885,0);
INSERT INTO "metrics" VALUES('reference_bound',3.00511805929490810737e+03,1798282461651,'9ebeee6f1e3c430fb58de624ca7a939c',18885,0);
CREATE TABLE "model_definitions" (
	model_definition_id VARCHAR(36) NOT NULL, 
	name VARCHAR(255) NOT NULL, 
	secret_id VARCHAR(36), 
	provider VARCHAR(64) NOT NULL, 
	model_name VARCHAR(256) NOT NULL, 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT model_definitions_pk PRIMARY KEY (model_definition_id), 
	CONSTRAINT fk_model_definitions_secret_id FOREIGN KEY(secret_id) REFERENCES secrets (secret_id) ON DELETE SET NULL, 
	CONSTRAINT uq_model_definitions_workspace_name UNIQUE (workspace, name)
);
CREATE TABLE "model_version_tags" (
	"key" VARCHAR(250) NOT NULL, 
	value TEXT, 
	name VARCHAR(256) NOT NULL, 
	version INTEGER NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT model_version_tag_pk PRIMARY KEY (workspace, "key", name, version), 
	CONSTRAINT fk_model_version_tags_model_versions FOREIGN KEY(workspace, name, version) REFERENCES model_versions (workspace, name, version) ON UPDATE CASCADE
);
CREATE TABLE "model_versions" (
	name VARCHAR(256) NOT NULL, 
	version INTEGER NOT NULL, 
	creation_time BIGINT, 
	last_updated_time BIGINT, 
	description VARCHAR(5000), 
	user_id VARCHAR(256), 
	current_stage VARCHAR(20), 
	source VARCHAR(500), 
	run_id VARCHAR(32), 
	status VARCHAR(20), 
	status_message VARCHAR(500), 
	run_link VARCHAR(500), 
	storage_location VARCHAR(500), 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT model_version_pk PRIMARY KEY (workspace, name, version), 
	CONSTRAINT fk_model_versions_registered_models FOREIGN KEY(workspace, name) REFERENCES registered_models (workspace, name) ON UPDATE CASCADE
);
CREATE TABLE online_scoring_configs (
	online_scoring_config_id VARCHAR(36) NOT NULL, 
	scorer_id VARCHAR(36) NOT NULL, 
	sample_rate FLOAT NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	filter_string TEXT, 
	CONSTRAINT online_scoring_config_pk PRIMARY KEY (online_scoring_config_id), 
	CONSTRAINT fk_online_scoring_configs_scorer_id FOREIGN KEY(scorer_id) REFERENCES scorers (scorer_id) ON DELETE CASCADE, 
	CONSTRAINT fk_online_scoring_configs_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id)
);
CREATE TABLE "params" (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(8000) NOT NULL, 
	run_uuid VARCHAR(32) NOT NULL, 
	CONSTRAINT param_pk PRIMARY KEY ("key", run_uuid), 
	FOREIGN KEY(run_uuid) REFERENCES runs (run_uuid)
);
INSERT INTO "params" VALUES('exact','none','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga','paper','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga/decoder','paper','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga/survival','best','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga/vehicle_mutation','swap','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga/line_mutation','swap','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga/vehicle_crossover','one_point','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga/line_crossover','one_point','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga/mutant_selection','uniform','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga/selection','roulette','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga/first_population','half_seeded','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('uncertainty','fuzzy','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('profile','balanced','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('size','small','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('instance','null','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('instance_seed','0','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('seed','0','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('start','null','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('cache','outputs/cache','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('report','false','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('uncertainty._target_','dairy.Uncertainty','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('uncertainty.alpha','1.0','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('uncertainty.direction','relax','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('uncertainty.tolerance','[0.1, 0.2, 0.3]','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('uncertainty.gamma','10.0','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga._target_','evo.PaperGA','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga.npop','4','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga.pcross','0.8','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga.pmut','0.1','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga.generations','3','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga.stall','100','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga.evaluations','null','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga.time_limit','null','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga.workers','1','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga.schedule','[{"until": 0.3333333333333333, "crossover": "lines", "mutation": "vehicles"}, {"until": 0.6666666666666666, "crossover": "vehicles", "mutation": "lines"}, {"until": 1, "crossover": "both", "mutation": "both"}]','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga.first_population._target_','evo.paper.population.half_seeded','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga.first_population._partial_','true','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga.selection._target_','evo.selection.roulette','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga.selection._partial_','true','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga.mutant_selection._target_','evo.selection.uniform','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga.mutant_selection._partial_','true','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga.line_crossover._target_','hydra.utils.get_method','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga.line_crossover.path','evo.paper.crossover.one_point','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga.vehicle_crossover._target_','hydra.utils.get_method','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga.vehicle_crossover.path','evo.paper.crossover.one_point_with_repair','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga.line_mutation._target_','evo.paper.mutation.swap_families','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga.line_mutation._partial_','true','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga.vehicle_mutation._target_','evo.paper.mutation.swap_centers','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga.vehicle_mutation._partial_','true','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga.survival._target_','evo.selection.keep_best','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga.survival._partial_','true','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga.decoder._target_','evo.PaperDecoder','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('ga.decoder._partial_','true','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('exact.time_limit','30','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('exact.start','none','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "params" VALUES('exact','none','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga','paper','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga/decoder','paper','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga/survival','best','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga/vehicle_mutation','swap','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga/line_mutation','swap','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga/vehicle_crossover','one_point','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga/line_crossover','one_point','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga/mutant_selection','uniform','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga/selection','roulette','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga/first_population','half_seeded','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('uncertainty','fuzzy','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('profile','balanced','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('size','small','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('instance','null','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('instance_seed','0','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('seed','0','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('start','null','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('cache','outputs/cache','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('report','false','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('uncertainty._target_','dairy.Uncertainty','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('uncertainty.alpha','1.0','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('uncertainty.direction','relax','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('uncertainty.tolerance','[0.1, 0.2, 0.3]','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('uncertainty.gamma','10.0','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga._target_','evo.PaperGA','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga.npop','4','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga.pcross','0.8','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga.pmut','0.9','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga.generations','3','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga.stall','100','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga.evaluations','null','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga.time_limit','null','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga.workers','1','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga.schedule','[{"until": 0.3333333333333333, "crossover": "lines", "mutation": "vehicles"}, {"until": 0.6666666666666666, "crossover": "vehicles", "mutation": "lines"}, {"until": 1, "crossover": "both", "mutation": "both"}]','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga.first_population._target_','evo.paper.population.half_seeded','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga.first_population._partial_','true','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga.selection._target_','evo.selection.roulette','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga.selection._partial_','true','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga.mutant_selection._target_','evo.selection.uniform','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga.mutant_selection._partial_','true','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga.line_crossover._target_','hydra.utils.get_method','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga.line_crossover.path','evo.paper.crossover.one_point','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga.vehicle_crossover._target_','hydra.utils.get_method','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga.vehicle_crossover.path','evo.paper.crossover.one_point_with_repair','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga.line_mutation._target_','evo.paper.mutation.swap_families','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga.line_mutation._partial_','true','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga.vehicle_mutation._target_','evo.paper.mutation.swap_centers','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga.vehicle_mutation._partial_','true','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga.survival._target_','evo.selection.keep_best','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga.survival._partial_','true','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga.decoder._target_','evo.PaperDecoder','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('ga.decoder._partial_','true','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('exact.time_limit','30','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('exact.start','none','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "params" VALUES('exact','plain','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga','paper','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga/decoder','paper','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga/survival','best','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga/vehicle_mutation','swap','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga/line_mutation','swap','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga/vehicle_crossover','one_point','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga/line_crossover','one_point','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga/mutant_selection','uniform','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga/selection','roulette','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga/first_population','half_seeded','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('uncertainty','fuzzy','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('profile','balanced','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('size','small','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('instance','null','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('instance_seed','0','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('seed','0','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('start','null','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('cache','outputs/cache','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('report','false','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('uncertainty._target_','dairy.Uncertainty','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('uncertainty.alpha','0.5','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('uncertainty.direction','relax','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('uncertainty.tolerance','[0.1, 0.2, 0.3]','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('uncertainty.gamma','10.0','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga._target_','evo.PaperGA','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga.npop','4','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga.pcross','0.8','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga.pmut','0.3','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga.generations','3','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga.stall','100','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga.evaluations','null','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga.time_limit','null','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga.workers','1','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga.schedule','[{"until": 0.3333333333333333, "crossover": "lines", "mutation": "vehicles"}, {"until": 0.6666666666666666, "crossover": "vehicles", "mutation": "lines"}, {"until": 1, "crossover": "both", "mutation": "both"}]','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga.first_population._target_','evo.paper.population.half_seeded','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga.first_population._partial_','true','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga.selection._target_','evo.selection.roulette','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga.selection._partial_','true','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga.mutant_selection._target_','evo.selection.uniform','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga.mutant_selection._partial_','true','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga.line_crossover._target_','hydra.utils.get_method','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga.line_crossover.path','evo.paper.crossover.one_point','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga.vehicle_crossover._target_','hydra.utils.get_method','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga.vehicle_crossover.path','evo.paper.crossover.one_point_with_repair','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga.line_mutation._target_','evo.paper.mutation.swap_families','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga.line_mutation._partial_','true','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga.vehicle_mutation._target_','evo.paper.mutation.swap_centers','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga.vehicle_mutation._partial_','true','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga.survival._target_','evo.selection.keep_best','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga.survival._partial_','true','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga.decoder._target_','evo.PaperDecoder','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('ga.decoder._partial_','true','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('exact._target_','exact.Plain','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('exact.time_limit','120','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('exact.gap','0.0','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('exact.memory_limit','2000','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('exact.export','null','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('exact.start','none','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "params" VALUES('exact.solver','highs','9ebeee6f1e3c430fb58de624ca7a939c');
CREATE TABLE "registered_model_aliases" (
	alias VARCHAR(256) NOT NULL, 
	version INTEGER NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT registered_model_alias_pk PRIMARY KEY (workspace, name, alias), 
	CONSTRAINT fk_registered_model_aliases_registered_models FOREIGN KEY(workspace, name) REFERENCES registered_models (workspace, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE "registered_model_tags" (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(5000), 
	name VARCHAR(256) NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT registered_model_tag_pk PRIMARY KEY (workspace, "key", name), 
	CONSTRAINT fk_registered_model_tags_registered_models FOREIGN KEY(workspace, name) REFERENCES registered_models (workspace, name) ON UPDATE CASCADE
);
CREATE TABLE "registered_models" (
	name VARCHAR(256) NOT NULL, 
	creation_time BIGINT, 
	last_updated_time BIGINT, 
	description VARCHAR(5000), 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT registered_model_pk PRIMARY KEY (workspace, name)
);
CREATE TABLE review_queue_items (
	queue_id VARCHAR(36) NOT NULL, 
	item_type VARCHAR(16) NOT NULL, 
	item_id VARCHAR(50) NOT NULL, 
	status VARCHAR(16) NOT NULL, 
	completed_by VARCHAR(250), 
	completed_time_ms BIGINT, 
	creation_time_ms BIGINT NOT NULL, 
	last_update_time_ms BIGINT NOT NULL, 
	CONSTRAINT review_queue_items_pk PRIMARY KEY (queue_id, item_id), 
	CONSTRAINT fk_review_queue_items_queue_id FOREIGN KEY(queue_id) REFERENCES review_queues (queue_id) ON DELETE CASCADE
);
CREATE TABLE review_queue_label_schemas (
	queue_id VARCHAR(36) NOT NULL, 
	schema_id VARCHAR(36) NOT NULL, 
	CONSTRAINT review_queue_label_schemas_pk PRIMARY KEY (queue_id, schema_id), 
	CONSTRAINT fk_review_queue_label_schemas_queue_id FOREIGN KEY(queue_id) REFERENCES review_queues (queue_id) ON DELETE CASCADE
);
CREATE TABLE review_queue_users (
	queue_id VARCHAR(36) NOT NULL, 
	user_id VARCHAR(250) NOT NULL, 
	CONSTRAINT review_queue_users_pk PRIMARY KEY (queue_id, user_id), 
	CONSTRAINT fk_review_queue_users_queue_id FOREIGN KEY(queue_id) REFERENCES review_queues (queue_id) ON DELETE CASCADE
);
CREATE TABLE review_queues (
	queue_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(250) NOT NULL, 
	queue_type VARCHAR(16) NOT NULL, 
	created_by VARCHAR(255), 
	creation_time_ms BIGINT NOT NULL, 
	last_update_time_ms BIGINT NOT NULL, 
	name_key VARCHAR(250) NOT NULL, 
	CONSTRAINT review_queues_pk PRIMARY KEY (queue_id), 
	CONSTRAINT fk_review_queues_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE, 
	CONSTRAINT uq_review_queues_experiment_name_key UNIQUE (experiment_id, name_key)
);
CREATE TABLE "runs" (
	run_uuid VARCHAR(32) NOT NULL, 
	name VARCHAR(250), 
	source_type VARCHAR(20), 
	source_name VARCHAR(500), 
	entry_point_name VARCHAR(50), 
	user_id VARCHAR(256), 
	status VARCHAR(9), 
	start_time BIGINT, 
	end_time BIGINT, 
	source_version VARCHAR(50), 
	lifecycle_stage VARCHAR(20), 
	artifact_uri VARCHAR(200), 
	experiment_id INTEGER, deleted_time BIGINT, 
	CONSTRAINT run_pk PRIMARY KEY (run_uuid), 
	CONSTRAINT source_type CHECK (source_type IN ('NOTEBOOK', 'JOB', 'LOCAL', 'UNKNOWN', 'PROJECT')), 
	CONSTRAINT runs_lifecycle_stage CHECK (lifecycle_stage IN ('active', 'deleted')), 
	FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id), 
	CHECK (status IN ('SCHEDULED', 'FAILED', 'FINISHED', 'RUNNING', 'KILLED'))
);
INSERT INTO "runs" VALUES('6f3ea7d2e0574ff28c5559bba52a492e','ga.pmut: sweep sweep','UNKNOWN','','','unknown','FINISHED',1798282339211,1798282439982,'','active','file://FOLDER/outputs/artifacts/6f3ea7d2e0574ff28c5559bba52a492e/artifacts',1,NULL);
INSERT INTO "runs" VALUES('4efe8afb76eb464eb0d5ed9897ba0b85','ga.pmut=0.1','UNKNOWN','','','unknown','FINISHED',1798282406428,1798282423334,'','active','file://FOLDER/outputs/artifacts/4efe8afb76eb464eb0d5ed9897ba0b85/artifacts',1,NULL);
INSERT INTO "runs" VALUES('c147967a7fb34d338e2e204fbb1e2203','ga.pmut=0.9','UNKNOWN','','','unknown','FINISHED',1798282429161,1798282435718,'','active','file://FOLDER/outputs/artifacts/c147967a7fb34d338e2e204fbb1e2203/artifacts',1,NULL);
INSERT INTO "runs" VALUES('9ebeee6f1e3c430fb58de624ca7a939c','profile=balanced ga.npop=4 ga.generations=3 exact=plain exact.time_limit=120 uncertainty.alpha=0.5: paper on balanced-small-seed0, seed 0','UNKNOWN','','','unknown','FINISHED',1798282442766,1798282468529,'','active','file://FOLDER/outputs/artifacts/9ebeee6f1e3c430fb58de624ca7a939c/artifacts',1,NULL);
CREATE TABLE scheduler_leases (
	lease_key VARCHAR(255) NOT NULL, 
	acquired_at BIGINT NOT NULL, 
	ttl_seconds INTEGER NOT NULL, 
	CONSTRAINT scheduler_leases_pk PRIMARY KEY (lease_key)
);
CREATE TABLE scorer_versions (
	scorer_id VARCHAR(36) NOT NULL, 
	scorer_version INTEGER NOT NULL, 
	serialized_scorer TEXT NOT NULL, 
	creation_time BIGINT, 
	CONSTRAINT scorer_version_pk PRIMARY KEY (scorer_id, scorer_version), 
	CONSTRAINT fk_scorer_versions_scorer_id FOREIGN KEY(scorer_id) REFERENCES scorers (scorer_id) ON DELETE CASCADE
);
CREATE TABLE scorers (
	experiment_id INTEGER NOT NULL, 
	scorer_name VARCHAR(256) NOT NULL, 
	scorer_id VARCHAR(36) NOT NULL, 
	CONSTRAINT scorer_pk PRIMARY KEY (scorer_id), 
	CONSTRAINT fk_scorers_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE
);
CREATE TABLE "secrets" (
	secret_id VARCHAR(36) NOT NULL, 
	secret_name VARCHAR(255) NOT NULL, 
	encrypted_value BLOB NOT NULL, 
	wrapped_dek BLOB NOT NULL, 
	kek_version INTEGER NOT NULL, 
	masked_value VARCHAR(500) NOT NULL, 
	provider VARCHAR(64), 
	auth_config TEXT, 
	description TEXT, 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT secrets_pk PRIMARY KEY (secret_id), 
	CONSTRAINT uq_secrets_workspace_secret_name UNIQUE (workspace, secret_name)
);
CREATE TABLE skill_aliases (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	organization VARCHAR(64) DEFAULT '' NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	alias VARCHAR(256) NOT NULL, 
	version INTEGER NOT NULL, 
	CONSTRAINT skill_aliases_pk PRIMARY KEY (workspace, organization, name, alias), 
	CONSTRAINT skill_aliases_skill_fkey FOREIGN KEY(workspace, organization, name) REFERENCES skills (workspace, organization, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE skill_tags (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	organization VARCHAR(64) DEFAULT '' NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value TEXT, 
	CONSTRAINT skill_tags_pk PRIMARY KEY (workspace, organization, name, "key"), 
	CONSTRAINT skill_tags_skill_fkey FOREIGN KEY(workspace, organization, name) REFERENCES skills (workspace, organization, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE skill_version_tags (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	organization VARCHAR(64) DEFAULT '' NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	version INTEGER NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value TEXT, 
	CONSTRAINT skill_version_tags_pk PRIMARY KEY (workspace, organization, name, version, "key"), 
	CONSTRAINT skill_version_tags_version_fkey FOREIGN KEY(workspace, organization, name, version) REFERENCES skill_versions (workspace, organization, name, version) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE skill_versions (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	organization VARCHAR(64) DEFAULT '' NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	version INTEGER NOT NULL, 
	source_type VARCHAR(20), 
	source VARCHAR(2048), 
	ref VARCHAR(2048), 
	subpath VARCHAR(2048), 
	digest VARCHAR(64), 
	status VARCHAR(20) DEFAULT 'active' NOT NULL, 
	created_by VARCHAR(256), 
	last_updated_by VARCHAR(256), 
	created_at BIGINT NOT NULL, 
	last_updated_at BIGINT NOT NULL, 
	CONSTRAINT skill_versions_pk PRIMARY KEY (workspace, organization, name, version), 
	CONSTRAINT skill_versions_skill_fkey FOREIGN KEY(workspace, organization, name) REFERENCES skills (workspace, organization, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE skills (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	organization VARCHAR(64) DEFAULT '' NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	description TEXT, 
	icons JSON, 
	search_text TEXT, 
	created_by VARCHAR(256), 
	last_updated_by VARCHAR(256), 
	created_at BIGINT NOT NULL, 
	last_updated_at BIGINT NOT NULL, 
	CONSTRAINT skills_pk PRIMARY KEY (workspace, organization, name)
);
CREATE TABLE span_metrics (
	trace_id VARCHAR(50) NOT NULL, 
	span_id VARCHAR(50) NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value FLOAT, 
	CONSTRAINT span_metrics_pk PRIMARY KEY (trace_id, span_id, "key"), 
	CONSTRAINT fk_span_metrics_span FOREIGN KEY(trace_id, span_id) REFERENCES spans (trace_id, span_id) ON DELETE CASCADE
);
CREATE TABLE "spans" (
	trace_id VARCHAR(50) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	span_id VARCHAR(50) NOT NULL, 
	parent_span_id VARCHAR(50), 
	name TEXT, 
	type VARCHAR(500), 
	status VARCHAR(50) NOT NULL, 
	start_time_unix_nano BIGINT NOT NULL, 
	end_time_unix_nano BIGINT, 
	duration_ns BIGINT GENERATED ALWAYS AS (end_time_unix_nano - start_time_unix_nano) STORED, 
	content TEXT NOT NULL, 
	input_cost FLOAT, 
	output_cost FLOAT, 
	total_cost FLOAT, 
	model_name VARCHAR(500), 
	model_provider VARCHAR(500), 
	CONSTRAINT spans_pk PRIMARY KEY (trace_id, span_id), 
	CONSTRAINT fk_spans_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id), 
	CONSTRAINT fk_spans_trace_id FOREIGN KEY(trace_id) REFERENCES trace_info (request_id) ON DELETE CASCADE
);
CREATE TABLE sql_assessment_daily_rollups (
	id INTEGER NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	rollup_day DATE NOT NULL, 
	metric_name VARCHAR(250) NOT NULL, 
	grouping_set VARCHAR(50) NOT NULL, 
	sample_count BIGINT NOT NULL, 
	sum_value FLOAT, 
	min_value FLOAT, 
	max_value FLOAT, 
	CONSTRAINT sql_assessment_daily_rollups_pk PRIMARY KEY (id)
);
CREATE TABLE sql_span_cost_daily_rollups (
	id INTEGER NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	rollup_day DATE NOT NULL, 
	metric_name VARCHAR(250) NOT NULL, 
	grouping_set VARCHAR(50) NOT NULL, 
	model_name VARCHAR(500), 
	model_provider VARCHAR(500), 
	sample_count BIGINT NOT NULL, 
	sum_value FLOAT, 
	min_value FLOAT, 
	max_value FLOAT, 
	CONSTRAINT sql_span_cost_daily_rollups_pk PRIMARY KEY (id)
);
CREATE TABLE sql_trace_metric_daily_rollups (
	id INTEGER NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	rollup_day DATE NOT NULL, 
	metric_name VARCHAR(250) NOT NULL, 
	grouping_set VARCHAR(50) NOT NULL, 
	trace_status VARCHAR(50), 
	sample_count BIGINT NOT NULL, 
	sum_value FLOAT, 
	min_value FLOAT, 
	max_value FLOAT, 
	p50_value FLOAT, 
	p90_value FLOAT, 
	p99_value FLOAT, 
	CONSTRAINT sql_trace_metric_daily_rollups_pk PRIMARY KEY (id)
);
CREATE TABLE sql_trace_rollup_rebuild_queue (
	experiment_id INTEGER NOT NULL, 
	rollup_day DATE NOT NULL, 
	rollup_family VARCHAR(50) NOT NULL, 
	CONSTRAINT sql_trace_rollup_rebuild_queue_pk PRIMARY KEY (experiment_id, rollup_day, rollup_family)
);
CREATE TABLE "tags" (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(8000), 
	run_uuid VARCHAR(32) NOT NULL, 
	CONSTRAINT tag_pk PRIMARY KEY ("key", run_uuid), 
	FOREIGN KEY(run_uuid) REFERENCES runs (run_uuid)
);
INSERT INTO "tags" VALUES('run_key','379dde16520e4f2dbd82e90f43ba17d4','6f3ea7d2e0574ff28c5559bba52a492e');
INSERT INTO "tags" VALUES('mlflow.runName','ga.pmut: sweep sweep','6f3ea7d2e0574ff28c5559bba52a492e');
INSERT INTO "tags" VALUES('kind','sweep','6f3ea7d2e0574ff28c5559bba52a492e');
INSERT INTO "tags" VALUES('sweep_id','34dd993830e14d8ab4717581fbc7aa29','6f3ea7d2e0574ff28c5559bba52a492e');
INSERT INTO "tags" VALUES('code_version','1.1.0+67f030b','6f3ea7d2e0574ff28c5559bba52a492e');
INSERT INTO "tags" VALUES('libraries','python==3.11.7 deap==1.4.4 highspy==1.16.1 hydra-core==1.3.8 llvmlite==0.50.0 mlflow==3.18.2 numba==0.68.1 numpy==2.4.6 pyomo==6.11.0 scipy==1.17.1','6f3ea7d2e0574ff28c5559bba52a492e');
INSERT INTO "tags" VALUES('mlflow.source.name','experiments.run','6f3ea7d2e0574ff28c5559bba52a492e');
INSERT INTO "tags" VALUES('mlflow.source.type','LOCAL','6f3ea7d2e0574ff28c5559bba52a492e');
INSERT INTO "tags" VALUES('mlflow.source.git.commit','67f030baaae7e0541dec41d2939e0bff056fa4bc','6f3ea7d2e0574ff28c5559bba52a492e');
INSERT INTO "tags" VALUES('varied','ga.pmut','6f3ea7d2e0574ff28c5559bba52a492e');
INSERT INTO "tags" VALUES('status','finished','6f3ea7d2e0574ff28c5559bba52a492e');
INSERT INTO "tags" VALUES('folder','FOLDER/sweep','6f3ea7d2e0574ff28c5559bba52a492e');
INSERT INTO "tags" VALUES('run_key','f59347d7e5b54e0196b0b491df0b49cb','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "tags" VALUES('mlflow.runName','ga.pmut=0.1','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "tags" VALUES('sweep','sweep','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "tags" VALUES('variant','paper','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "tags" VALUES('instance_name','balanced-small-seed0','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "tags" VALUES('instance_hash','33c6c8099548a14e77fe95fe058e939660b33cfee83add58a2fe7ce6800d897b','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "tags" VALUES('source_hash','33c6c8099548a14e77fe95fe058e939660b33cfee83add58a2fe7ce6800d897b','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "tags" VALUES('code_version','1.1.0+67f030b','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "tags" VALUES('libraries','python==3.11.7 deap==1.4.4 highspy==1.16.1 hydra-core==1.3.8 llvmlite==0.50.0 mlflow==3.18.2 numba==0.68.1 numpy==2.4.6 pyomo==6.11.0 scipy==1.17.1','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "tags" VALUES('mlflow.source.name','experiments.run','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "tags" VALUES('mlflow.source.type','LOCAL','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "tags" VALUES('mlflow.source.git.commit','67f030baaae7e0541dec41d2939e0bff056fa4bc','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "tags" VALUES('sweep_id','34dd993830e14d8ab4717581fbc7aa29','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "tags" VALUES('status','finished','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "tags" VALUES('folder','FOLDER/sweep/0','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "tags" VALUES('mlflow.parentRunId','6f3ea7d2e0574ff28c5559bba52a492e','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "tags" VALUES('stop_reason','generations','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "tags" VALUES('details.decoder','PBA','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "tags" VALUES('details.source','search','4efe8afb76eb464eb0d5ed9897ba0b85');
INSERT INTO "tags" VALUES('run_key','3b22fd3815e84a6890084fed6b499089','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "tags" VALUES('mlflow.runName','ga.pmut=0.9','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "tags" VALUES('sweep','sweep','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "tags" VALUES('variant','paper','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "tags" VALUES('instance_name','balanced-small-seed0','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "tags" VALUES('instance_hash','33c6c8099548a14e77fe95fe058e939660b33cfee83add58a2fe7ce6800d897b','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "tags" VALUES('source_hash','33c6c8099548a14e77fe95fe058e939660b33cfee83add58a2fe7ce6800d897b','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "tags" VALUES('code_version','1.1.0+67f030b','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "tags" VALUES('libraries','python==3.11.7 deap==1.4.4 highspy==1.16.1 hydra-core==1.3.8 llvmlite==0.50.0 mlflow==3.18.2 numba==0.68.1 numpy==2.4.6 pyomo==6.11.0 scipy==1.17.1','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "tags" VALUES('mlflow.source.name','experiments.run','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "tags" VALUES('mlflow.source.type','LOCAL','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "tags" VALUES('mlflow.source.git.commit','67f030baaae7e0541dec41d2939e0bff056fa4bc','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "tags" VALUES('sweep_id','34dd993830e14d8ab4717581fbc7aa29','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "tags" VALUES('status','finished','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "tags" VALUES('folder','FOLDER/sweep/1','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "tags" VALUES('mlflow.parentRunId','6f3ea7d2e0574ff28c5559bba52a492e','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "tags" VALUES('stop_reason','generations','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "tags" VALUES('details.decoder','PBA','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "tags" VALUES('details.source','search','c147967a7fb34d338e2e204fbb1e2203');
INSERT INTO "tags" VALUES('mlflow.note.content','| means for | runs | cost | idle_cost | gap | gap_to_bound | gap_to_best | seconds | cost_change | QB_change | II_change | UnmD_change |
| ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |
| ga.pmut=0.1 | 1 | 5,430.21 | 12,062.73 | - | - | 0.00% | 0.3 | 0.00% | 0.00% | 0.00% | 0.00% |
| ga.pmut=0.9 | 1 | 5,430.21 | 12,062.73 | - | - | 0.00% | 0.4 | 0.00% | 0.00% | 0.00% | 0.00% |

lowest mean cost: all equal
','6f3ea7d2e0574ff28c5559bba52a492e');
INSERT INTO "tags" VALUES('best','all equal','6f3ea7d2e0574ff28c5559bba52a492e');
INSERT INTO "tags" VALUES('run_key','0ece9f6a490f418aa07e1cced37534a5','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "tags" VALUES('mlflow.runName','profile=balanced ga.npop=4 ga.generations=3 exact=plain exact.time_limit=120 uncertainty.alpha=0.5: paper on balanced-small-seed0, seed 0','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "tags" VALUES('variant','paper','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "tags" VALUES('instance_name','balanced-small-seed0','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "tags" VALUES('instance_hash','d33dd30e48f06c20131e0c3cd57194ed22894bcd115a15853479267849a73c50','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "tags" VALUES('source_hash','33c6c8099548a14e77fe95fe058e939660b33cfee83add58a2fe7ce6800d897b','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "tags" VALUES('code_version','1.1.0+67f030b','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "tags" VALUES('libraries','python==3.11.7 deap==1.4.4 highspy==1.16.1 hydra-core==1.3.8 llvmlite==0.50.0 mlflow==3.18.2 numba==0.68.1 numpy==2.4.6 pyomo==6.11.0 scipy==1.17.1','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "tags" VALUES('mlflow.source.name','experiments.run','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "tags" VALUES('mlflow.source.type','LOCAL','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "tags" VALUES('mlflow.source.git.commit','67f030baaae7e0541dec41d2939e0bff056fa4bc','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "tags" VALUES('status','finished','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "tags" VALUES('folder','FOLDER/run-2','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "tags" VALUES('stop_reason','generations','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "tags" VALUES('details.decoder','PBA','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "tags" VALUES('details.source','search','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "tags" VALUES('reference.status','optimal','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "tags" VALUES('reference.bound_method','arc MILP','9ebeee6f1e3c430fb58de624ca7a939c');
INSERT INTO "tags" VALUES('reference.start','none','9ebeee6f1e3c430fb58de624ca7a939c');
CREATE TABLE "trace_info" (
	request_id VARCHAR(50) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	timestamp_ms BIGINT NOT NULL, 
	execution_time_ms BIGINT, 
	status VARCHAR(50) NOT NULL, 
	client_request_id VARCHAR(50), 
	request_preview VARCHAR(1000), 
	response_preview VARCHAR(1000), 
	db_payload_generation INTEGER DEFAULT '0' NOT NULL, trace_name VARCHAR(4096), session_id VARCHAR(250), input_tokens BIGINT, output_tokens BIGINT, total_tokens BIGINT, cache_read_input_tokens BIGINT, cache_creation_input_tokens BIGINT, cache_creation_input_tokens_above_1hr BIGINT, input_cost FLOAT, output_cost FLOAT, total_cost FLOAT, 
	CONSTRAINT trace_info_pk PRIMARY KEY (request_id), 
	CONSTRAINT fk_trace_info_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE
);
CREATE TABLE trace_metrics (
	request_id VARCHAR(50) NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value FLOAT, 
	CONSTRAINT trace_metrics_pk PRIMARY KEY (request_id, "key"), 
	CONSTRAINT fk_trace_metrics_request_id FOREIGN KEY(request_id) REFERENCES trace_info (request_id) ON DELETE CASCADE
);
CREATE TABLE "trace_request_metadata" (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(8000), 
	request_id VARCHAR(50) NOT NULL, 
	CONSTRAINT trace_request_metadata_pk PRIMARY KEY ("key", request_id), 
	CONSTRAINT fk_trace_request_metadata_request_id FOREIGN KEY(request_id) REFERENCES trace_info (request_id) ON DELETE CASCADE
);
CREATE TABLE "trace_tags" (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(8000), 
	request_id VARCHAR(50) NOT NULL, 
	CONSTRAINT trace_tag_pk PRIMARY KEY ("key", request_id), 
	CONSTRAINT fk_trace_tags_request_id FOREIGN KEY(request_id) REFERENCES trace_info (request_id) ON DELETE CASCADE
);
CREATE TABLE webhook_events (
	webhook_id VARCHAR(256) NOT NULL, 
	entity VARCHAR(50) NOT NULL, 
	action VARCHAR(50) NOT NULL, 
	CONSTRAINT webhook_event_pk PRIMARY KEY (webhook_id, entity, action), 
	FOREIGN KEY(webhook_id) REFERENCES webhooks (webhook_id) ON DELETE cascade
);
CREATE TABLE "webhooks" (
	webhook_id VARCHAR(256) NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	description VARCHAR(1000), 
	url VARCHAR(500) NOT NULL, 
	status VARCHAR(20) DEFAULT 'ACTIVE' NOT NULL, 
	secret VARCHAR(1000), 
	creation_timestamp BIGINT, 
	last_updated_timestamp BIGINT, 
	deleted_timestamp BIGINT, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT webhook_pk PRIMARY KEY (webhook_id)
);
CREATE TABLE workspaces (
	name VARCHAR(63) NOT NULL, 
	description TEXT, 
	default_artifact_root TEXT, trace_archival_location TEXT, trace_archival_retention VARCHAR(32), 
	CONSTRAINT workspaces_pk PRIMARY KEY (name)
);
INSERT INTO "workspaces" VALUES('default','Default workspace for legacy resources',NULL,NULL,NULL);
CREATE INDEX index_metrics_run_uuid ON metrics (run_uuid);
CREATE INDEX index_latest_metrics_run_uuid ON latest_metrics (run_uuid);
CREATE INDEX index_inputs_destination_type_destination_id_source_type ON inputs (destination_type, destination_id, source_type);
CREATE INDEX index_inputs_input_uuid ON inputs (input_uuid);
CREATE INDEX index_params_run_uuid ON params (run_uuid);
CREATE INDEX index_trace_tags_request_id ON trace_tags (request_id);
CREATE INDEX index_trace_request_metadata_request_id ON trace_request_metadata (request_id);
CREATE INDEX index_tags_run_uuid ON tags (run_uuid);
CREATE INDEX index_datasets_dataset_uuid ON datasets (dataset_uuid);
CREATE INDEX index_datasets_experiment_id_dataset_source_type ON datasets (experiment_id, dataset_source_type);
CREATE INDEX index_logged_model_metrics_model_id ON logged_model_metrics (model_id);
CREATE INDEX index_entity_associations_association_id ON entity_associations (association_id);
CREATE INDEX index_entity_associations_reverse_lookup ON entity_associations (destination_type, destination_id, source_type, source_id);
CREATE INDEX idx_webhook_events_entity ON webhook_events (entity);
CREATE INDEX idx_webhook_events_action ON webhook_events (action);
CREATE INDEX idx_webhook_events_entity_action ON webhook_events (entity, action);
CREATE UNIQUE INDEX index_scorers_experiment_id_scorer_name ON scorers (experiment_id, scorer_name);
CREATE INDEX index_scorer_versions_scorer_id ON scorer_versions (scorer_id);
CREATE INDEX index_evaluation_dataset_tags_dataset_id ON evaluation_dataset_tags (dataset_id);
CREATE INDEX index_evaluation_dataset_records_dataset_id ON evaluation_dataset_records (dataset_id);
CREATE INDEX index_endpoint_model_mappings_endpoint_id ON endpoint_model_mappings (endpoint_id);
CREATE INDEX index_endpoint_model_mappings_model_definition_id ON endpoint_model_mappings (model_definition_id);
CREATE INDEX index_endpoint_tags_endpoint_id ON endpoint_tags (endpoint_id);
CREATE INDEX index_trace_metrics_request_id ON trace_metrics (request_id);
CREATE UNIQUE INDEX unique_endpoint_model_linkage_mapping ON endpoint_model_mappings (endpoint_id, model_definition_id, linkage_type);
CREATE INDEX index_span_metrics_trace_id_span_id ON span_metrics (trace_id, span_id);
CREATE INDEX index_evaluation_datasets_name ON evaluation_datasets (name);
CREATE INDEX index_evaluation_datasets_created_time ON evaluation_datasets (created_time);
CREATE INDEX idx_webhooks_name ON webhooks (name);
CREATE INDEX idx_webhooks_status ON webhooks (status);
CREATE TRIGGER prevent_secrets_aad_mutation
BEFORE UPDATE ON secrets
FOR EACH ROW
WHEN OLD.secret_id != NEW.secret_id OR OLD.secret_name != NEW.secret_name
BEGIN
    SELECT RAISE(ABORT, 'secret_id and secret_name are immutable (used as AAD in encryption)');
END;
CREATE INDEX index_model_definitions_secret_id ON model_definitions (secret_id);
CREATE INDEX index_model_definitions_provider ON model_definitions (provider);
CREATE INDEX index_jobs_name_status_creation_time ON jobs (job_name, workspace, status, creation_time);
CREATE INDEX idx_experiments_workspace ON experiments (workspace);
CREATE INDEX idx_registered_models_workspace ON registered_models (workspace);
CREATE INDEX idx_experiments_workspace_creation_time ON experiments (workspace, creation_time);
CREATE INDEX idx_evaluation_datasets_workspace ON evaluation_datasets (workspace);
CREATE INDEX idx_webhooks_workspace ON webhooks (workspace);
CREATE INDEX idx_secrets_workspace ON secrets (workspace);
CREATE INDEX idx_endpoints_workspace ON endpoints (workspace);
CREATE INDEX idx_model_definitions_workspace ON model_definitions (workspace);
CREATE INDEX idx_budget_policies_workspace ON budget_policies (workspace);
CREATE INDEX index_issues_experiment_id ON issues (experiment_id);
CREATE INDEX index_issues_source_run_id ON issues (source_run_id);
CREATE INDEX index_issues_status ON issues (status);
CREATE INDEX index_metrics_run_uuid_key_step ON metrics (run_uuid, "key", step);
CREATE INDEX idx_guardrails_workspace ON guardrails (workspace);
CREATE INDEX idx_guardrails_scorer ON guardrails (scorer_id, scorer_version);
CREATE INDEX idx_guardrail_configs_endpoint_id ON guardrail_configs (endpoint_id);
CREATE INDEX idx_guardrail_configs_guardrail_id ON guardrail_configs (guardrail_id);
CREATE INDEX idx_model_version_tags_workspace_name_version ON model_version_tags (workspace, name, version);
CREATE INDEX idx_registered_model_tags_workspace_name ON registered_model_tags (workspace, name);
CREATE INDEX index_label_schemas_experiment_id ON label_schemas (experiment_id);
CREATE INDEX index_review_queues_experiment_id ON review_queues (experiment_id);
CREATE INDEX index_review_queue_users_user_id ON review_queue_users (user_id);
CREATE INDEX index_review_queue_items_queue_id_status ON review_queue_items (queue_id, status);
CREATE INDEX index_review_queue_items_item_id ON review_queue_items (item_id);
CREATE INDEX index_review_queue_label_schemas_schema_id ON review_queue_label_schemas (schema_id);
CREATE INDEX idx_mcp_server_versions_latest ON mcp_server_versions (workspace, name, status, version_major DESC, version_minor DESC, version_patch DESC);
CREATE INDEX ix_mcp_access_endpoints_server_name ON mcp_access_endpoints (workspace, server_name);
CREATE INDEX ix_mcp_access_endpoints_version ON mcp_access_endpoints (workspace, server_name, server_version);
CREATE INDEX ix_mcp_access_endpoints_alias ON mcp_access_endpoints (workspace, server_name, server_alias);
CREATE INDEX idx_budget_policies_target_value ON budget_policies (target_value);
CREATE INDEX index_trace_info_experiment_id_timestamp_ms ON trace_info (experiment_id, timestamp_ms);
CREATE INDEX index_trace_info_timestamp_ms_request_id ON trace_info (timestamp_ms, request_id);
CREATE INDEX index_assessments_assessment_type ON assessments (assessment_type);
CREATE INDEX index_assessments_last_updated_timestamp ON assessments (last_updated_timestamp);
CREATE INDEX index_assessments_run_id_created_timestamp ON assessments (run_id, created_timestamp);
CREATE INDEX index_assessments_trace_id_created_timestamp ON assessments (trace_id, created_timestamp);
CREATE INDEX index_spans_experiment_id_type_status ON spans (experiment_id, type, status);
CREATE INDEX index_spans_experiment_id_start_time ON spans (experiment_id, start_time_unix_nano);
CREATE INDEX index_spans_experiment_id_status_type ON spans (experiment_id, status, type);
CREATE INDEX index_spans_experiment_id_duration ON spans (experiment_id, duration_ns);
CREATE INDEX index_trace_info_experiment_id_session_id ON trace_info (experiment_id, session_id);
CREATE INDEX idx_trace_rollups_lookup ON sql_trace_metric_daily_rollups (experiment_id, rollup_day, metric_name, grouping_set, trace_status);
CREATE INDEX idx_span_cost_rollups_lookup ON sql_span_cost_daily_rollups (experiment_id, rollup_day, metric_name, grouping_set, model_name, model_provider);
CREATE INDEX idx_assessment_rollups_lookup ON sql_assessment_daily_rollups (experiment_id, rollup_day, metric_name, grouping_set);
CREATE INDEX idx_spans_cost_trace_time_cover ON spans (trace_id, start_time_unix_nano);
CREATE INDEX idx_spans_cost_exp_time_cover ON spans (experiment_id, start_time_unix_nano);
CREATE INDEX idx_assessments_exp_trace_ts ON assessments (experiment_id, trace_timestamp_ms);
CREATE INDEX idx_assessments_exp_trace_ts_name ON assessments (experiment_id, trace_timestamp_ms, name);
CREATE INDEX idx_assessments_exp_name_valid ON assessments (experiment_id, name, valid);
CREATE INDEX index_job_locks_job_id ON job_locks (job_id);
CREATE INDEX index_jobs_status_lease_expires_at ON jobs (status, lease_expires_at);
CREATE INDEX ix_skill_versions_latest_lookup ON skill_versions (workspace, organization, name, status, version);
CREATE INDEX ix_skill_versions_digest ON skill_versions (workspace, organization, name, digest);
CREATE INDEX index_issues_experiment_last_seen ON issues (experiment_id, last_seen_timestamp);
CREATE INDEX index_issues_experiment_updated ON issues (experiment_id, last_updated_timestamp);
CREATE INDEX index_issue_categories_hash ON issue_categories (category_hash);
COMMIT;
